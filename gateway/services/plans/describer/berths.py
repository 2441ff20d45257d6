"""Follows train numbers from berth to berth. No I/O and no clock.

Each of the site's own sections is a berth of the same name. Those of other lines are AREA/BERTH.
"""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import astuple, dataclass, replace

from gateway.base.errors import RefusedError
from gateway.services.plans.describer.box_steps import BoxSteps, Presumed
from gateway.services.plans.describer.consist import numbers_in
from gateway.services.plans.describer.followed import Trail
from gateway.services.plans.describer.following.roll import Ending
from gateway.services.plans.describer.following.trains import Trains
from gateway.services.plans.describer.tables import Tables
from gateway.services.plans.timetable import Event
from safety.gate.census import Census, Doubt, Message
from statemachines.machines.inputs import section
from statemachines.wiring.station.locks import Locks

MOST_BERTHS = 50_000
_MOST_ENDINGS_UNTAKEN = 10_000
_SECTION = f"{section.TABLE.name}/"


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
    def __init__(
        self, locks: Locks, berths: Mapping[str, str], trails: Mapping[str, Trail] | None = None
    ) -> None:
        site = locks.site
        self.berths = dict(berths)
        self.sightings: list[Sighting] = []
        """For the caller to take."""
        self.endings: deque[Ending] = deque(maxlen=_MOST_ENDINGS_UNTAKEN)
        """The numbers that have left our own berths, and why. For the caller to take."""
        self._listeners: list[Callable[[Told], object]] = []
        self._machines = {name: _SECTION + name for name in site.sections}
        self._timeout_s = site.plan.feed_timeout_s
        self._heard_s: dict[str, float] = {}
        self._now_s = 0.0
        """The time of the last reading."""
        self._station_at = site.plan.berths | site.platform_stations
        self._own = {berth: number for berth, number in berths.items() if "/" not in berth}
        self._tables, trails = Tables(), trails or {}
        self._trains = Trains(locks, self._tables, self._own, trails)
        self._boxes = BoxSteps(self._tables.box_step)
        self._census = Census(site, self._own, {b: one.sections for b, one in trails.items()})
        for berth, description in self._own.items():
            if berth in trails and trails[berth].doubt:
                self._census.doubt(description, berth, trails[berth].doubt, 0)

    @property
    def doubts(self) -> Mapping[str, Doubt]:
        """By number, those for which no route is set. It changes in place."""
        return self._census.doubts

    def listen(self, listener: Callable[[Told], object]) -> None:
        """It is given each message from outside, once that has been taken in."""
        self._listeners.append(listener)

    def trails(self) -> dict[str, Trail]:
        trails = self._trains.trails()
        for berth, description in self._own.items() if self.doubts else ():
            if (doubt := self._census.doubt_of(description)) and berth in trails:
                trails[berth] = replace(trails[berth], doubt=doubt.why)
        return trails

    def for_routing(self, now_utc_s: float) -> tuple[dict[str, str], dict[str, str]]:
        """Our own berths, less any number in doubt and any step that a passing fault could explain;
        and by number, the station that a train's head has left while its tail is still there."""
        berths, leaving = {}, {}
        extents = list(self._trains.extents(now_utc_s))
        self._take_faults(now_utc_s)
        for number, rear, head in extents:
            if not self._census.lets_route(number, head, now_utc_s):
                continue
            berths[head] = number
            if (station := self._station_at.get(rear)) and station != self._station_at.get(head):
                leaving[number] = station
        return berths, leaving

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
        for listener in self._listeners:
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
        if entered and "/" not in entered and not self._trains.detects(entered):
            raise RefusedError(f"no train is detected in a section named '{entered[:64]}'")
        self._move(description, left, entered)
        for berth in filter(None, (left, entered)):
            self._boxes.overwrite(berth)
        self._take_box_steps()
        self._sight(description, left, entered, at_utc_s)

    def presume(self, description: str, left: str | None, entered: str, at_utc_s: float) -> None:
        """A step on a box's sections. It gives no actual time until `vacated` proves it."""
        self._move(description, left, entered)
        self._boxes.presume(Presumed(description, left, entered, at_utc_s))
        self._take_box_steps()

    def vacated(self, clear: Collection[str]) -> None:
        """Those sections of a box read clear."""
        self._boxes.vacated(clear)
        self._take_box_steps()

    def follow(self, states: Mapping[str, str], now_utc_s: float) -> None:
        """Takes in the machines' states. A section that is left out is unknown."""
        reads = self._reads(states)
        self._now_s = now_utc_s
        self._census.read(reads)
        for step in self._trains.follow(reads, states, now_utc_s):
            self._sight(*astuple(step))
        ended = self._show_own()
        self._census.count(self._own, ended, now_utc_s)
        self._take_faults(now_utc_s)

    def _reads(self, states: Mapping[str, str]) -> dict[str, str]:
        # The interlocking's own machine is slower than a crossing's to believe a lost shunt.
        own = {name: states.get(machine, "") for name, machine in self._machines.items()}
        if all(own.values()):
            return own
        seen = {m.rpartition("/")[2]: now for m, now in states.items() if m.startswith(_SECTION)}
        return {name: now or seen.get(name, section.UNKNOWN) for name, now in own.items()}

    def _move(self, description: str, left: str | None, entered: str | None) -> None:
        if entered and entered not in self.berths and len(self.berths) >= MOST_BERTHS:
            raise RefusedError(f"the describer takes {MOST_BERTHS} berths at most")
        own_left, own_entered = (b if b and "/" not in b else None for b in (left, entered))
        if own_left:
            self._trains.cancel(own_left, description)
        elif left:
            self.berths.pop(left, None)
        if own_entered:
            self._trains.describe(description, own_entered, bool(left), self._now_s)
        elif entered:
            self.berths[entered] = description
        if own_left or own_entered:
            ended = self._show_own()
            message = Message(description, own_left, own_entered)
            self._census.count(self._own, ended, self._now_s, message)
            self._take_faults(self._now_s)

    def _show_own(self) -> set[str]:
        """Returns the numbers that have ended since it was last called."""
        before, self._own = self._own, self._trains.berths()
        for berth in before.keys() - self._own.keys():
            del self.berths[berth]
        self.berths.update(self._own)
        if endings := self._trains.take_endings():
            # One that a message has only moved has not left our berths.
            shown = {number for one in self._own.values() for number in numbers_in(one)}
            self.endings.extend(one for one in endings if one.number not in shown)
        return {one.number for one in endings}

    def _take_faults(self, now_utc_s: float) -> None:
        for fault in self._tables.faults:
            self._census.doubt(fault.description, fault.berth, fault.why, now_utc_s)
        self._tables.faults.clear()

    def _take_box_steps(self) -> None:
        for step in self._boxes.proved:
            self._sight(*step)
        self._boxes.proved.clear()
        self._take_faults(self._now_s)

    def _sight(
        self, description: str, left: str | None, entered: str | None, at_utc_s: float
    ) -> None:
        was_at, now_at = self._station_at.get(left or ""), self._station_at.get(entered or "")
        for number in numbers_in(description):
            if was_at and entered and was_at != now_at:
                self.sightings.append(Sighting(number, was_at, "depart", at_utc_s))
            if now_at and was_at != now_at:
                self.sightings.append(Sighting(number, now_at, "arrive", at_utc_s))
