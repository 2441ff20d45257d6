"""Seeded chance for many runs at once. Bit n of every mask belongs to run n."""

import random
from collections.abc import Sequence
from functools import reduce
from operator import and_
from typing import TypeVar

Choice = TypeVar("Choice")
RUNS = 8192
EVERY_RUN = (1 << RUNS) - 1


class Dice:
    def __init__(self) -> None:
        self._random = random.Random(1)

    def one_in(self, power_of_two: int) -> int:
        return reduce(
            and_, (self._random.getrandbits(RUNS) for _ in range(power_of_two)), EVERY_RUN
        )

    def shared(self, choices: Sequence[Choice]) -> dict[Choice, int]:
        """Every run gets one. A choice that is listed twice is twice as likely."""
        parts, found = [EVERY_RUN], dict.fromkeys(choices, 0)
        while len(parts) < 4 * len(choices):
            coin = self.one_in(1)
            parts = [half for part in parts for half in (part & coin, part & ~coin)]
        self._random.shuffle(parts)
        for n, choice in enumerate(choices):
            found[choice] |= sum(parts[n :: len(choices)])
        return found
