"""What a lock covers, and its life under the `plan-lock` table."""

import secrets
from dataclasses import dataclass, replace
from functools import cached_property

from gateway.services.plans.timetable import Span
from safety.gate.standalone import Fleet, Stored
from safety.gate.standalone.plan_lock import NAME, STANDALONE
from specs.site.plans import Planning
from statemachines.machines.plans import plan_lock
from statemachines.notation.guards import Fact


@dataclass(frozen=True)
class Extent:
    """One train with its paths, or with no train, some stretches for a time."""

    train: str | None
    spans: tuple[Span, ...]
    label: str

    def clashes(self, other: "Extent") -> bool:
        if self.train is not None and other.train is not None:
            return self.train == other.train
        return any(
            span.meets(theirs) for span in self.spans for theirs in other._on.get(span.stretch, ())
        )

    def covers(self, other: "Extent") -> bool:
        return self.train == other.train and all(
            any(
                own.from_s <= span.from_s and span.until_s <= own.until_s
                for own in self._on.get(span.stretch, ())
            )
            for span in other.spans
        )

    @cached_property
    def _on(self) -> dict[object, list[Span]]:
        found: dict[object, list[Span]] = {}
        for span in self.spans:
            found.setdefault(span.stretch, []).append(span)
        return found


@dataclass(frozen=True)
class Desk:
    """A place at which somebody works the plan. One account may have several."""

    who: str
    id: str = ""
    """Empty for a program that names none."""
    name: str = ""

    @property
    def key(self) -> str:
        return f"{self.who}~{self.id}" if self.id else self.who


@dataclass(frozen=True)
class Lock:
    id: str
    extent: Extent
    holder: str
    desk: str
    """The name of the desk that holds it."""
    since_s: float
    edition: int
    """The version as which its plan was imported."""
    state: str = plan_lock.FREE
    deadline_s: float | None = None
    prompted_by: str | None = None
    desk_id: str = ""
    asked_by: Desk | None = None
    passed_to: Desk | None = None

    @property
    def owner(self) -> str:
        return Desk(self.holder, self.desk_id).key

    def gives(self, output: Fact) -> bool:
        return output in plan_lock.TABLE.state[self.state].energises


class Lives:
    """Times are UTC, so that a lock goes on ageing through a restart."""

    def __init__(self, rules: Planning) -> None:
        timers_s = {"idle_after": rules.idle_after_s, "lapse_after": rules.lapse_after_s}
        self._fleet = Fleet(STANDALONE, timers_s)

    def take(self, extent: Extent, desk: Desk, edition: int, now_s: float) -> Lock:
        lock = Lock(
            secrets.token_hex(6), extent, desk.who, desk.name, now_s, edition, desk_id=desk.id
        )
        return self.step(lock, now_s, plan_lock.taken)

    def step(self, lock: Lock, now_s: float, *events: Fact) -> Lock:
        latches = {NAME: lock.state} if lock.state in plan_lock.TABLE.latches else {}
        deadlines_s = {} if lock.deadline_s is None else {NAME: lock.deadline_s}
        machine = self._fleet.start(Stored(latches, deadlines_s))
        machine.advance(now_s, {})
        machine.advance(now_s, {}, events)
        if machine.trip:
            raise RuntimeError(machine.trip)
        prompted_by = None if plan_lock.used in events else lock.prompted_by
        deadline_s = machine.stored().deadlines_s.get(NAME)
        lock = replace(lock, state=machine.state, deadline_s=deadline_s, prompted_by=prompted_by)
        return lock if lock.gives(plan_lock.excludes) else replace(lock, asked_by=None)
