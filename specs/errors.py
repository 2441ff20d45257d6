"""Faults in what a user gave us, each with its place."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

KeyPath = tuple[str | int, ...]
"""The keys and list positions that lead to a value in a file."""
Problems = Iterator[tuple[KeyPath, str]]


@dataclass(frozen=True)
class Problem:
    """One fault: what is wrong and how to mend it. `line` counts from 1."""

    file: Path | str
    line: int | None
    message: str

    def __str__(self) -> str:
        place = str(self.file) if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.message}"


class InputError(Exception):
    """Bad input. The command line prints the problems and exits with status 2."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))

    @classmethod
    def at(cls, file: Path | str, line: int | None, message: str) -> "InputError":
        return cls([Problem(file, line, message)])
