"""One party of workers, with a machine for each train near it. No I/O and no clock."""

import math
from dataclasses import dataclass, field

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
        alarm_at_s = self.outlook.alarm_at_s
        return URGENCY.index(self.stage), math.inf if alarm_at_s is None else alarm_at_s


@dataclass
class Party:
    id: str
    name: str
    tracks: list[str]
    """Its own, and then any others that it is warned for."""
    site: Worksite
    """Where it was last known to be."""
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
        self._fault: Cause | None = "no-position"
        self._reported_s = self._fixed_s = self._fix_due_s = -math.inf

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
        return bool(self._fault) or now_s >= self._fixed_s + self._interval_s()

    def report(self, now_s: float, showing: bool = True, has_position: bool = True) -> None:
        self._reported_s, self.showing = now_s, showing
        if not has_position:
            self._fault = "no-position"

    def fix(self, place: Place, accuracy_m: float, at_s: float) -> None:
        found = self.watch.survey(place, accuracy_m, self.tracks)
        self._fixed_s, self._fix_due_s = at_s, at_s + self._patience_s()
        if isinstance(found, Worksite):
            self.site, self._fault = found, None
        else:
            self._fault = found

    def update(self, now_s: float, acknowledged: bool = False) -> None:
        watch, site, self.updated_s, before_s = self.watch, self.site, now_s, self._patience_s()
        fault = self._fault or ("no-position" if now_s > self._fix_due_s else None)
        health = {
            warning.located: not fault,
            warning.in_contact: self.showing and now_s - self._reported_s <= watch.rules.silence_s,
            warning.feed_live: watch.feed_live(site.reach, now_s),
            warning.covered: site.covered,
        }
        self._alone.machine.advance(now_s, health)
        self._follow_trains(health, now_s)
        concerns = self._concerns.values()
        self.heard = min((self._alone, *concerns), key=lambda concern: concern.urgency)
        if (patience_s := self._patience_s()) < before_s:
            self._fix_due_s = min(self._fix_due_s, now_s + patience_s)
        elif patience_s > before_s and not fault:
            self._fix_due_s = max(self._fix_due_s, self._fixed_s + patience_s)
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
        self._response.advance(now_s, {response.urgent: self.in_danger}, events)

    def _follow_trains(self, health: dict[Fact, bool], now_s: float) -> None:
        watch, site, concerns = self.watch, self.site, self._concerns
        trains = {t.id: t for t in watch.trains_between(site.reach.low_m, site.reach.high_m)}
        for key in trains.keys() | concerns.keys():
            train = watch.traffic.trains.get(key)
            outlook = site.outlook(train, watch.known(train), now_s) if train else _NO_TRAIN
            matters = outlook.announced or outlook.triggered or outlook.same_station
            if not matters and key not in concerns:
                continue
            concern = concerns.get(key) or Concern(watch.warnings.start(), train)
            concerns[key], concern.outlook = concern, outlook
            facts = {
                warning.same_station: outlook.same_station,
                warning.announced: outlook.announced,
                warning.triggered: outlook.triggered,
                warning.due: outlook.alarm_at_s is not None and outlook.alarm_at_s <= now_s,
                warning.gone: outlook.gone,
            }
            concern.machine.advance(now_s, health | facts)
            if not matters and (
                concern.machine[AT_EASE] or concern.machine.state == warning.DO_NOT_USE
            ):
                del concerns[key]  # The machine with no train now says all that it would.

    def _interval_s(self) -> float:
        rules = self.watch.rules
        slow = {warning.QUIET: rules.quiet_fix_s, warning.ADVANCE: rules.advance_fix_s}
        return slow.get(self.heard.stage, rules.countdown_fix_s)

    def _patience_s(self) -> float:
        return self._interval_s() + self.watch.rules.silence_s
