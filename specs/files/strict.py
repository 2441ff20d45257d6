"""The base of every model that is read from a user's file."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationInfo


class Strict(BaseModel):
    """Frozen, and an unknown key is an error. Field docstrings go into the JSON Schema."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
        # Most are only ever read as parts of a site. To build each alone too slows every command.
        defer_build=True,
    )


def check_name(name: str) -> str:
    # Dots, slashes and the like stay free to join names into channels, signals and topics.
    if not re.fullmatch(r"\w[\w-]{0,63}", name):
        raise ValueError(
            f"'{name[:70]}' cannot be a name; use up to 64 letters, digits, '-' and '_'"
        )
    return name


Name = Annotated[str, AfterValidator(check_name)]


def in_natural_order(names: Iterable[str]) -> list[str]:
    """Each once, with seg2 before seg10."""
    return sorted(
        set(names), key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(12), name), name)
    )


def beside_the_file(name: str, info: ValidationInfo) -> Path:
    """Another file that this one names. Its reader gives `folder` in the context."""
    folder: Path = (info.context or {}).get("folder", Path())
    return folder / name
