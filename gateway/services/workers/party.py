"""One party of workers, with a machine for each train near it. No I/O and no clock."""

import math
from dataclasses import dataclass, field

from gateway.services.workers.position.pace import Pace
from gateway.services.workers.position.whereabouts import Whereabouts
from gateway.services.workers.trains.traffic import Movement
from gateway.services.workers.watch import Cause, Watch
from gateway.services.workers.worksite import Outlook, Worksite
from safety.gate.standalone import Instance
from safety.gate.standalone.worker_response import ASKS, UNANSWERED
from safety.gate.standalone.worker_warning import ALARMS, AT_EASE, COUNTS, LEAVE
from specs.physics.geodesy import Place
from statemachines.machines.warnings import worker_response as response
from statemachines.machines.warnings import worker_warning as warning
from statemachines.notation.guards import Fact

URGENCY = (
    warning.ALARM,
    warning.COUNTDOWN,
    warning.DO_NOT_USE,
    warning.ADVANCE,
    warning.PASSED,
    warning.QUIET,
)
_NO_TRAIN = Outlook()


@dataclass(slots=True)
class Concern:
    machine: Instance
    train: Movement | None = None
    outlook: Outlook = _NO_TRAIN

    @property
    def stage(self) -> str:
        if self.machine.trip:
            return warning.DO_NOT_USE
        return warning.COUNTDOWN if self.machine[COUNTS] else self.machine.state

    @property
    def urgency(self) -> tuple[int, float]:
        """The least is heard."""
        return URGENCY.index(self.stage), self.outlook.could_alarm_s


@dataclass
class Party:
    id: str
    name: str
    tracks: list[str]
    """Its own, and then any others that it is warned for."""
    site: Worksite
    """Where its last good fix put it."""
    watch: Watch
    showing: bool = False
    battery: float | None = None
    causes: list[Cause] = field(default_factory=list)
    """Why it must leave the track, if it must."""
    updated_s: float = -math.inf

    def __post_init__(self) -> None:
        self.heard = self._alone = Concern(self.watch.warnings.start())
        self._concerns: dict[int, Concern] = {}
        self._response = self.watch.responses.start()
        self._alarming: set[int] = set()
        self.where = Whereabouts(self.watch, self.tracks, self.site)
        self.pace = Pace(self.watch, self.where)
        self._reported_s = -math.inf

    @property
    def alarms(self) -> list[Concern]:
        """The soonest first."""
        return sorted((self._concerns[key] for key in self._alarming), key=lambda c: c.urgency)

    @property
    def must_leave(self) -> bool:
        return any(
            c.machine[LEAVE] or c.machine.trip for c in (self._alone, *self._concerns.values())
        )

    @property
    def in_danger(self) -> bool:
        return self.must_leave or self.heard.machine[ALARMS]

    @property
    def asked(self) -> bool:
        return self._response[ASKS]

    @property
    def unanswered(self) -> bool:
        return self._response[UNANSWERED] or bool(self._response.trip)

    def wants_fix(self, now_s: float) -> bool:
        return now_s >= self.pace.due_s

    def report(
        self, now_s: float, showing: bool = True, has_position: bool = True, paced: bool = False
    ) -> None:
        self._reported_s, self.showing, self.pace.rests = now_s, showing, paced
        if not has_position:
            self.where.fault = "no-position"
        if not paced:
            self.where.still_there(now_s)

    def fix(self, place: Place, accuracy_m: float, at_s: float) -> None:
        if self.where.take(place, accuracy_m, at_s):
            self.site = self.where.surveyed
            self.pace.arrived()

    def update(
        self, now_s: float, acknowledged: bool = False, alarmed_for: int | None = None
    ) -> None:
        """`alarmed_for` is a train for which the page's own countdown has run out."""
        watch, where, pace, self.updated_s = self.watch, self.where, self.pace, now_s
        pace.wait(now_s)
        # A page of an earlier release has no words for a late fix.
        late: Cause = "late-fix" if pace.rests else "no-position"
        fault = where.fault or (late if pace.late else None)
        where.spread(now_s, bool(fault), pace.rests)
        site = where.site
        health = {
            warning.located: not where.fault,
            warning.fix_late: pace.late,
            warning.in_contact: self.showing and now_s - self._reported_s <= watch.rules.silence_s,
            warning.feed_live: watch.feed_live(site.reach, now_s),
            warning.covered: site.covered,
        }
        self._alone.machine.advance(now_s, health)
        outlooks = self._follow_trains(health, now_s, alarmed_for)
        concerns = self._concerns.values()
        self.heard = min((self._alone, *concerns), key=lambda concern: concern.urgency)
        in_danger = self.in_danger
        pace.plan(now_s, self.heard.stage, in_danger, outlooks)
        found: dict[Cause, object] = {
            fault or "no-position": fault,
            "no-contact": not health[warning.in_contact],
            "feed-lost": not health[warning.feed_live],
            "short-approach": not site.covered,
            "same-station": any(c.outlook.same_station for c in concerns),
            "gateway-fault": any(c.machine.trip for c in (self._alone, *concerns)),
        }
        self.causes = [cause for cause, holds in found.items() if holds]
        alarming = {key for key, concern in self._concerns.items() if concern.machine[ALARMS]}
        events = [response.another] * bool(alarming - self._alarming)
        events += [response.acknowledged] * acknowledged
        self._alarming = alarming
        self._response.advance(now_s, {response.urgent: in_danger}, events)

    def _follow_trains(
        self, health: dict[Fact, bool], now_s: float, alarmed_for: int | None
    ) -> list[Outlook]:
        watch, site, concerns, outlooks = self.watch, self.where.site, self._concerns, []
        trains = {t.id for t in watch.trains_between(site.lookout.low_m, site.lookout.high_m)}
        for key in trains | concerns.keys():
            train = watch.traffic.trains.get(key)
            outlook = site.outlook(train, watch.known(train), now_s) if train else _NO_TRAIN
            outlooks.append(outlook)
            matters = outlook.announced or outlook.triggered or outlook.same_station
            if not matters and key not in concerns:
                continue
            concern = concerns.get(key) or Concern(watch.warnings.start(), train)
            concerns[key], concern.outlook = concern, outlook
            counted_out = key == alarmed_for and concern.machine[COUNTS] and not outlook.gone
            facts = {
                warning.same_station: outlook.same_station,
                warning.announced: outlook.announced,
                warning.triggered: outlook.triggered,
                warning.due: counted_out or (outlook.triggered and outlook.could_alarm_s <= now_s),
                warning.gone: outlook.gone,
            }
            concern.machine.advance(now_s, health | facts)
            if not matters and (
                concern.machine[AT_EASE] or concern.machine.state == warning.DO_NOT_USE
            ):
                del concerns[key]  # The machine with no train now says all that it would.
        return outlooks
