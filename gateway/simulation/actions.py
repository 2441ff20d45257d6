"""The things that a person can do to the simulated world."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from gateway.base.errors import RefusedError
from specs.files.explanations import suggestion


@dataclass(frozen=True)
class Action:
    id: str
    group: str
    label: str
    active: bool | None = None
    """Whether a lasting fault is in force now; None for something that happens once."""


class ActionRefusedError(RefusedError):
    """Its text says why."""


@dataclass(frozen=True)
class Lever:
    """An action as the world offers it."""

    id: str
    group: str
    label: str
    pull: Callable[[], object]
    active: Callable[[], bool] | None = None

    @classmethod
    def switch(cls, key: str, group: str, label: str, part: object, attribute: str) -> "Lever":
        """Turns a part's fault on, or off again."""
        return cls(
            key,
            group,
            label,
            lambda: setattr(part, attribute, not getattr(part, attribute)),
            lambda: bool(getattr(part, attribute)),
        )

    def shown(self) -> Action:
        return Action(self.id, self.group, self.label, self.active() if self.active else None)


class Levers:
    def __init__(self, levers: Iterable[Lever]) -> None:
        self._levers = {lever.id: lever for lever in levers}

    def actions(self) -> list[Action]:
        return [lever.shown() for lever in self._levers.values()]

    def action(self, action_id: str) -> Action:
        return self._lever(action_id).shown()

    def perform(self, action_id: str) -> None:
        """Raises ActionRefusedError."""
        self._lever(action_id).pull()

    def _lever(self, action_id: str) -> Lever:
        if action_id not in self._levers:
            hint = suggestion(action_id, self._levers)
            raise ActionRefusedError(f"there is no action '{action_id}'; {hint}")
        return self._levers[action_id]
