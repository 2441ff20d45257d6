"""Remembers what has been proved, within one run and, through a `Kept`, from one run to the next.

A proof is filed under the whole question that it answers, written out as plain data. A piece of a
larger proof is filed with those of its claims that hold. A violation, and a question that is left
open, are always worked out afresh.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

from safety.reuse.kept import NOTHING_KEPT, Kept

Answer = TypeVar("Answer")


class Recall:
    def __init__(self, kept: Kept = NOTHING_KEPT) -> None:
        self._kept = kept
        self.keeps = kept is not NOTHING_KEPT
        """If not, a question that no run asks twice is not worth writing out."""
        self._known: dict[str, tuple[Any, bool]] = {}
        """Each answer, and whether an earlier run found it."""
        self.pieces = Counter[bool]()
        """How many pieces of a larger proof were taken from an earlier run, and how many not."""

    def get(self, key: str) -> Any:
        if key not in self._known and (answer := self._kept.get(key)) is not None:
            self._known[key] = answer, True
        return self._known.get(key, (None,))[0]

    def put(self, key: str, answer: object = True) -> None:
        self._known[key] = answer, False
        self._kept.put(key, answer)

    def proved_before(self, key: str) -> bool:
        """By an earlier run."""
        return self.get(key) is not None and self._known[key][1]

    def piece(self, key: str, work: Callable[[], list[int]]) -> list[int]:
        """`work` gives the numbers of those claims in the question that it can prove."""
        if (answer := self.get(key)) is None:
            self.put(key, answer := work())
        self.pieces[self._known[key][1]] += 1
        return list(answer)
