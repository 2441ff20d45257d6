"""The values of a set of facts from step to step."""

from collections.abc import Iterable

from statemachines.notation.facts import remembered


class Board:
    """Holds each fact, tracks which changed in this step, and keeps the `was` facts."""

    def __init__(self, names: Iterable[str]) -> None:
        self.values = dict.fromkeys(names, False)
        self._memory = {now: name for name in self.values if (now := remembered(name))}
        self.values.update(dict.fromkeys(self._memory, False))
        self.changed: dict[str, bool] = {}
        self.upcoming: dict[str, bool] = {}
        """What the next step starts by setting."""

    def set(self, name: str, value: bool) -> bool:
        """Returns whether that changed it."""
        if self.values[name] == value:
            return False
        self.values[name] = self.changed[name] = value
        if name in self._memory:
            self.upcoming[self._memory[name]] = value
        return True

    def preset(self, name: str, value: bool) -> None:
        """Before the first step: as if an earlier step had left the fact so."""
        self.values[name] = self.upcoming[self._memory[name]] = value

    def begin_step(self) -> None:
        self.changed = {}
        upcoming, self.upcoming = self.upcoming, {}
        for name, value in upcoming.items():
            self.set(name, value)

    def high(self) -> list[str]:
        return [name for name, value in self.values.items() if value]

    def resume(self, high: Iterable[str]) -> None:
        """Puts the board where an earlier one stood between steps, when `high()` gave this."""
        self.values.update(dict.fromkeys(self.values, False) | dict.fromkeys(high, True))
        self.upcoming = {before: self.values[now] for now, before in self._memory.items()}
