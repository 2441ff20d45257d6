"""Writes plain values as YAML that the reader gives back unchanged, laid out as people write it."""

import json
import re
from collections.abc import Iterator, Mapping

_PLAIN = r"[^\W\d_][\w.:/{}-]*(?<![: ])"


def yaml_text(data: Mapping[str, object]) -> str:
    return "\n".join("".join(f"{line}\n" for line in _block({key: data[key]}, "")) for key in data)


def _block(data: Mapping[str, object], indent: str) -> Iterator[str]:
    for key, value in data.items():
        start = f"{indent}{_scalar(key)}:"
        if isinstance(value, dict) and value and (not indent or _depth(value) > 2 or _names(value)):
            yield start
            yield from _block(value, f"{indent}  ")
        elif isinstance(value, list) and any(isinstance(v, str) and " " in v for v in value):
            yield start
            yield from (f"{indent}  - {_flow(item, ' ,')}" for item in value)
        else:
            yield f"{start} {_flow(value)}"


def _names(value: Mapping[str, object]) -> bool:
    """It holds named parts, each of which deserves a line."""
    parts = list(value.values())
    return all(isinstance(p, dict) for p in parts) or all(isinstance(p, list) for p in parts)


def _depth(value: object) -> int:
    parts = (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    )
    return 0 if parts is None else 1 + max(map(_depth, parts), default=0)


def _flow(value: object, allowed: str = "") -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_scalar(key)}: {_flow(v)}" for key, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    return _scalar(value, allowed) if isinstance(value, str) else json.dumps(value)


def _scalar(text: str, allowed: str = "") -> str:
    word = re.fullmatch(_PLAIN.format(allowed), text) and ": " not in text
    quantity = re.fullmatch(r"[0-9][0-9.]* [a-z/]+", text)
    plain = (word or quantity) and text.lower() not in ("null", "true", "false")
    return text if plain else json.dumps(text, ensure_ascii=not text.isprintable())
