"""Puts pydantic's findings in a user's words: what is wrong, and how to mend it."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from specs.errors import KeyPath

_KINDS = {
    "dict": "keys with their values, like 'key: value'",
    "model": "keys with their values, like 'key: value'",
    "tuple": "a list, like [one, two]",
    "list": "a list, like [one, two]",
    "frozen": "a list, like [one, two]",
    "string": "text",
    "int": "a whole number",
    "float": "a number, with a point for decimals",
    "finite": "a number",
    "bool": "true or false",
}


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word."""
    by_folded = {name.casefold(): name for name in known}
    if nearest := get_close_matches(word.casefold(), by_folded, n=1):
        return f"did you mean '{by_folded[nearest[0]]}'?"
    names = list(by_folded.values())
    if not names:
        return "none is defined"
    return f"use one of {', '.join(names[:20])}{' and so on' if names[20:] else ''}"


def explain(model: type[BaseModel], error: ValidationError) -> Iterator[tuple[KeyPath, str]]:
    details = error.errors(include_url=False)
    paths = [_written(detail["loc"]) for detail in details]
    above_a_fault = {path[:n] for path in paths for n in range(len(path))}
    misspelt = {
        (*path[:-1], nearest)
        for detail, path in zip(details, paths, strict=True)
        if detail["type"] == "extra_forbidden"
        for nearest in get_close_matches(str(path[-1]).casefold(), _keys(model, path[:-1]), n=1)
    }
    for detail, path in zip(details, paths, strict=True):
        follows = detail["type"] == "too_short" and path in above_a_fault
        if not follows and not (detail["type"] == "missing" and path in misspelt):
            yield path, _message(model, detail, path)


def _written(location: KeyPath) -> KeyPath:
    """Without the steps that pydantic adds: `[key]`, and union tags such as `<pair>`."""
    return tuple(s for s in location if s != "[key]" and not str(s).startswith("<"))


def _message(model: type[BaseModel], detail: ErrorDetails, path: KeyPath) -> str:
    kind, value = detail["type"], detail["input"]
    key = next((step for step in reversed(path) if isinstance(step, str)), None)
    place = f"'{key}'" if key else "the file"
    if kind == "extra_forbidden":
        return f"{place} is not a key here; {suggestion(str(key), _keys(model, path[:-1]))}"
    if kind == "missing":
        return f"{place} is missing; add it" if isinstance(path[-1], str) else f"{place} is short"
    if value is None:
        return f"{place} has no value; give one or remove the line"
    if kind in ("value_error", "assertion_error"):
        cause = str(detail["ctx"]["error"])
        return f"{key}: {cause}" if key and key != value else cause
    shown = "this" if isinstance(value, dict | list) else f"'{str(value)[:70]}'"
    if kind == "literal_error":
        if path == ("format",) and isinstance(value, int) and value > 1:
            return f"format {value} is from a newer release; upgrade Fumikiri to read it"
        expected = str(detail["ctx"]["expected"])
        quoted = isinstance(value, str) and value in expected.replace(",", "").split()
        return f"{place} cannot be {shown}; " + (
            "remove the quotes" if quoted else f"use {expected}"
        )
    wanted = _KINDS.get(kind.partition("_")[0])
    if wanted and kind.endswith(("_type", "_parsing", "_from_float", "_number")):
        return f"{place} must be {wanted}, not {shown}"
    if kind in ("too_short", "too_long"):
        context = detail["ctx"]
        if "min_length" in context:
            return f"{place} must list at least {context['min_length']}"
        return f"{place} may list at most {context['max_length']}"
    return f"{place} {detail['msg'].removeprefix('Input ').removeprefix('String ')}"


def _keys(model: type[BaseModel], path: KeyPath) -> list[str]:
    """The keys that may stand at a place. Names and list positions in the path are passed over."""
    kinds: list[object] = [model]
    for step in path:
        kinds = [inner for kind in kinds for inner in _inside(kind, step)]
    return [key for kind in kinds for m in _models(kind) for key in _fields(m)]


def _fields(model: type[BaseModel]) -> dict[str, object]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _is_collection(kind: object) -> bool:
    return getattr(kind, "__origin__", None) in (dict, tuple, list, frozenset)


def _models(kind: object) -> Iterator[type[BaseModel]]:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        yield kind
    elif not _is_collection(kind):
        for option in get_args(kind):
            yield from _models(option)


def _inside(kind: object, step: str | int) -> Iterator[object]:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        yield _fields(kind).get(str(step))
    elif _is_collection(kind):
        yield from get_args(kind)
    else:
        for option in get_args(kind):
            yield from _inside(option, step)
