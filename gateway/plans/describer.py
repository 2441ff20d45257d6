"""Follows train numbers from berth to berth. No I/O and no clock.

Each of the site's own sections is a berth of the same name. Those of other lines are AREA/BERTH.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from gateway.plans.timetable import Event
from gateway.store import RefusedError
from specs.runs import runs_of
from statemachines.machines import section, sub_route
from statemachines.wiring.locks import Locks

MOST_BERTHS = 50_000
_SEEN = (section.OCCUPIED, section.CLEARING)


@dataclass(frozen=True)
class Sighting:
    description: str
    station: str
    event: Event
    at_utc_s: float


@dataclass(frozen=True)
class Told:
    """A message from outside. With neither berth it is a heartbeat."""

    area: str | None
    description: str
    left: str | None
    entered: str | None
    at_utc_s: float


class Describer:
    def __init__(self, locks: Locks, berths: Mapping[str, str]) -> None:
        site = locks.site
        self.berths = dict(berths)
        self.sightings: list[Sighting] = []
        """For the caller to take."""
        self.on_told: list[Callable[[Told], object]] = []
        self._locks, self._timeout_s = locks, site.plan.feed_timeout_s
        self._heard_s: dict[str, float] = {}
        self._occupied: set[str] | None = None
        self._found: set[str] = set()
        """Occupied, though no number was seen to come in."""
        self._station_at = site.plan.berths | site.platform_stations
        self._beside = defaultdict(set)
        paths = [(*r.approach, *r.sections) for r in locks.routes.values()]
        paths += [
            (rear, r.sections[0]) for r in locks.routes.values() for rear in locks.in_rear(r.entry)
        ]
        for one, other in (pair for path in (*paths, *runs_of(site)) for pair in pairwise(path)):
            self._beside[one].add(other)
            self._beside[other].add(one)

    def silent(self, now_utc_s: float) -> list[str]:
        """The areas whose berths are unknown."""
        areas = {
            *self._heard_s,
            *(berth.partition("/")[0] for berth in self.berths if "/" in berth),
        }
        return sorted(a for a in areas if now_utc_s - self._heard_s.get(a, 0) > self._timeout_s)

    def take(self, told: Told, now_utc_s: float) -> None:
        if told.area:
            self.heard(told.area, now_utc_s)
        self.step(told.description, told.left, told.entered, told.at_utc_s)
        for listener in self.on_told:
            listener(told)

    def heard(self, area: str, now_utc_s: float) -> None:
        if area not in self._heard_s and len(self._heard_s) >= MOST_BERTHS:
            raise RefusedError(f"the describer takes {MOST_BERTHS} areas at most")
        self._heard_s[area] = now_utc_s

    def step(
        self, description: str, left: str | None, entered: str | None, at_utc_s: float
    ) -> None:
        """With only one of the two berths, it cancels or interposes. The feed may have gaps, so
        what a berth held before does not matter."""
        if entered and "/" not in entered and entered not in (self._occupied or ()):
            raise RefusedError(f"no train is detected in a section named '{entered[:64]}'")
        if entered and entered not in self.berths and len(self.berths) >= MOST_BERTHS:
            raise RefusedError(f"the describer takes {MOST_BERTHS} berths at most")
        self._move(description, left, entered, at_utc_s)

    def follow(self, states: Mapping[str, str], now_utc_s: float) -> None:
        """Takes in the machines' states. A section that is unknown keeps what it had."""
        seen = {
            machine.rpartition("/")[2]: state
            for machine, state in reversed([*states.items()])
            if machine.startswith(f"{section.TABLE.name}/")
        }
        before = self._occupied
        clear = {name for name, state in seen.items() if state == section.CLEAR}
        self._occupied = {name for name, state in seen.items() if state in _SEEN} | (
            before or set()
        ) - clear
        entered = sorted(self._occupied - before) if before is not None else []
        while moves := [
            (came, name) for name in entered if (came := self._came_from(name, states))
        ]:
            came, name = moves[0]
            entered.remove(name)
            self._move(self.berths[came], came, name, now_utc_s)
        self._found.update(self._occupied if before is None else entered)
        self._found -= self.berths.keys()
        for name in sorted(clear & self.berths.keys()):
            self._catch_up(name, states, now_utc_s)
        self._found -= clear
        for name in clear:
            self.berths.pop(name, None)

    def _move(
        self, description: str, left: str | None, entered: str | None, at_utc_s: float
    ) -> None:
        self.berths.pop(left or "", None)
        if entered:
            self.berths[entered] = description
        was_at, now_at = self._station_at.get(left or ""), self._station_at.get(entered or "")
        if was_at and entered and was_at != now_at:
            self.sightings.append(Sighting(description, was_at, "depart", at_utc_s))
        if now_at and was_at != now_at:
            self.sightings.append(Sighting(description, now_at, "arrive", at_utc_s))

    def _catch_up(self, berth: str, states: Mapping[str, str], now_utc_s: float) -> None:
        """Its train has left it, perhaps while we were restarting."""
        while len(ahead := [n for n in self._found if self._came_from(n, states) == berth]) == 1:
            self._move(self.berths[berth], berth, ahead[0], now_utc_s)
            self._found.remove(berth := ahead[0])

    def _came_from(self, name: str, states: Mapping[str, str]) -> str | None:
        """The way that its route was locked or, with none, the one described section beside it."""
        locks = self._locks
        held = [
            k for k in locks.on(name) if k.way_out and states.get(locks.names[k]) != sub_route.FREE
        ]
        behind = {
            rear
            for came in (lock.way_in[0] for lock in held)
            for rear in (locks.in_rear(came.removeprefix("signal/")) if "/" in came else [came])
        }
        described = (behind or self._beside[name]) & self.berths.keys()
        return described.pop() if len(described) == 1 else None
