"""Finds sections that are occupied with no train to explain it. No I/O and no clock."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from gateway.control.alarms.joints import Joints
from safety.gate.standalone import Fleet, Instance, Stored
from safety.gate.standalone.section_watch import FAILED, MAY_HOLD, NAME, STANDALONE
from specs.site.channels import Channel
from specs.site.crossing import Timings
from specs.site.station import InterlockingTimings
from statemachines.machines.inputs import section_watch as watch
from statemachines.machines.station import sub_route
from statemachines.notation.facts import Reading
from statemachines.notation.guards import Guard, any_of
from statemachines.notation.network import Alarm
from statemachines.runner.runner import Runner
from statemachines.wiring.inputs import pair_name, read
from statemachines.wiring.station.locks import Locks
from statemachines.wiring.working.permits import JUST_STARTED, authorised, released, routes_over

# Beyond a flicker. The section that a train came from may be on a panel that is polled later.
POLLS_APART_S = 1.0
# Where the track beyond is out of sight, the train may have set back. It would soon move on.
SETTING_BACK_S = 30.0
_TRAIN_MISSING = {"out-of-order", "count-lost", "disturbed", "vanished-train"}


@dataclass
class _Watched:
    machine: Instance
    reading: Reading
    occupied: bool = False
    source: str | None = None
    """The section that its train was seen to come from, for as long as that stays occupied."""
    alone: bool = False
    """It was seen to be entered by one train, and by nothing since."""
    left_behind_s: float = math.inf
    """From when its train counts as having drawn clear of it."""
    expects: Guard | None = None


class FailedSections:
    """`failed_before` names those that had failed when the gateway last ran."""

    def __init__(self, locks: Locks, runner: Runner, failed_before: Collection[str]) -> None:
        site, self._locks, self._runner = locks.site, locks, runner
        self._joints = Joints(locks)
        every: list[Timings | InterlockingTimings] = [c.timings for c in site.crossings.values()]
        every += [site.interlocking] if site.stations or not every else []
        fleet = Fleet(
            STANDALONE,
            {
                "clear_confirm": max(one.clear_confirm_s for one in every),
                "failure_confirm": max(one.flicker_s for one in every) + POLLS_APART_S,
            },
        )
        self._watched: dict[str, _Watched] = {}
        self._read_by: dict[str, list[str]] = defaultdict(list)
        for name, section in site.sections.items():
            stored = Stored({NAME: watch.MASKING} if name in failed_before else {})
            self._watched[name] = _Watched(fleet.start(stored), read(source := section.clear))
            wire = str(source) if isinstance(source, Channel) else pair_name(source)
            self._read_by[wire].append(name)
        self._due_s = dict.fromkeys(self._watched, -math.inf)
        self._missing: dict[Alarm, Collection[str]] = {}

    def look(
        self, now_s: float, subjects: Iterable[str], alarms: Iterable[tuple[Alarm, bool]]
    ) -> dict[str, bool]:
        """After these channels and machines, and these alarms, have changed.

        Returns whether each section has failed, for those where that may be news.
        """
        alarms = [(one, stands) for one, stands in alarms if one.name in _TRAIN_MISSING]
        self._missing |= {one: self._sections_of(one) for one, stands in alarms if stands}
        waiting = {name: None for subject in subjects for name in self._read_by.get(subject, ())}
        waiting |= {name: None for name, due_s in self._due_s.items() if due_s <= now_s}
        waiting |= dict.fromkeys(self._follow_trains(list(waiting), now_s))
        news = {}
        while waiting:
            del waiting[name := next(iter(waiting))]
            machine = self._watched[name].machine
            held, failed, first = machine[MAY_HOLD], machine[FAILED], self._due_s.get(name)
            self._advance(name, now_s)
            if (machine[MAY_HOLD], machine[FAILED]) != (held, failed):
                waiting |= dict.fromkeys(sorted(self._joints.beside[name]))
            if machine[FAILED] != failed or first == -math.inf:
                news[name] = machine[FAILED]
        # Only now, since a train that is seen again ends its alarm in the same step.
        for one, stands in dict(alarms).items():
            if not stands:
                self._missing.pop(one, None)
        return news

    def _advance(self, name: str, now_s: float) -> None:
        one, values = self._watched[name], self._runner.values
        beside = self._joints.beside[name]
        near = [s for s in beside if self._may_hold(s)]
        inputs = {
            watch.reads_occupied: one.occupied,
            watch.reads_clear: one.reading.one.holds(values),
            watch.could_come: one.occupied and self._could_come(name, near),
            # Two side by side may be a vehicle on the move, which must not raise one at each step.
            watch.near: bool(near) or any(self._watched[s].machine[FAILED] for s in beside),
            watch.left_behind: now_s >= one.left_behind_s,
        }
        one.machine.advance(now_s, inputs)
        if inputs[watch.left_behind]:
            one.left_behind_s = math.inf
        self._due_s[name] = min(one.machine.next_deadline_s, one.left_behind_s)
        if self._due_s[name] == math.inf:
            del self._due_s[name]

    def _may_hold(self, name: str) -> bool:
        return self._watched[name].machine[MAY_HOLD] or self._is_missed_in(name)

    def _is_missed_in(self, name: str) -> bool:
        return any(name in sections for sections in self._missing.values())

    def _could_come(self, name: str, near: list[str]) -> bool:
        if name not in self._joints.enclosed or self._is_missed_in(name):
            return True
        if any((other, name) not in self._joints.signalled for other in near):
            return True
        return bool(near) and self._expects(name).holds(self._runner.values)

    def _expects(self, name: str) -> Guard:
        """A train may pass the signal before it."""
        one, locks, site = self._watched[name], self._locks, self._locks.site
        if one.expects is None:
            by_hand = (released(site, p) for p, lies in locks.lying_in.items() if name in lies)
            routed = locks.any_of(locks.through(name), sub_route.held)
            told = authorised(site, routes_over(locks, [name]))
            # A signal that a restart has put back may be passed by a train that cannot stop.
            restarted = [JUST_STARTED] if JUST_STARTED.name in self._runner.values else []
            one.expects = any_of((routed, told, *by_hand, *restarted))
        return one.expects

    def _follow_trains(self, names: list[str], now_s: float) -> Iterable[str]:
        """Takes in their readings, and gives the sections that a train has drawn clear of."""
        watched, beside, values = self._watched, self._joints.beside, self._runner.values
        now = {name: watched[name].reading.zero.holds(values) for name in names}
        changed = [name for name in names if now[name] != watched[name].occupied]
        for name in changed:
            watched[name].occupied = now[name]
            for other in (name, *beside[name]) if now[name] else (name,):
                watched[other].left_behind_s = math.inf
        for name in (name for name in changed if now[name]):
            near = [s for s in beside[name] if watched[s].occupied or self._may_hold(s)]
            sure = len(near) == 1 and near[0] not in changed
            watched[name].source = near[0] if sure and watched[near[0]].occupied else None
            watched[name].alone = watched[name].machine.state == watch.CLEAR
            for other in () if sure else near:
                watched[other].alone = False
        left = [name for name in changed if not now[name]]
        for name in left:
            rear = watched[name].source
            if rear and watched[name].reading.one.holds(values):
                watched[rear].left_behind_s = now_s + self._drawn_clear_after_s(rear, name)
                yield rear
        for name in left:
            for other in (name, *(s for s in beside[name] if watched[s].source == name)):
                watched[other].source = None

    def _drawn_clear_after_s(self, rear: str, cleared: str) -> float:
        """A train went from `rear` into `cleared` and has left that, and yet `rear` is occupied."""
        watched, joints = self._watched, self._joints
        apart = not any(watched[s].occupied for s in joints.beside[rear])
        only_train = watched[rear].occupied and watched[rear].alone
        beyond = (s for s in joints.beside[cleared] - {rear} if watched[s].occupied)
        entered = {s for s in beyond if watched[s].source == cleared}
        went_on = bool(entered) or cleared not in joints.enclosed
        if not (rear in joints.run_through and only_train and went_on and apart):
            return math.inf
        return 0 if cleared in joints.enclosed and entered <= joints.enclosed else SETTING_BACK_S

    def _sections_of(self, alarm: Alarm) -> Collection[str]:
        family, _, part = alarm.subject.partition("/")
        if alarm.name != "vanished-train":
            return (part,)
        return self._locks.site.crossings[family].tracks[int(part[:-1]) - 1].sections
