"""Where each described train is. No I/O and no clock.

Occupancy ahead of a train suggests that it has moved, and only its leaving a section proves it. So
a train is held by its rear section, and its head is a guess that is taken back if it proves false.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, takewhile

from gateway.services.plans.describer.consist import Consist
from gateway.services.plans.describer.followed import Followed, Step, Trail
from gateway.services.plans.describer.following.claims import Claims
from gateway.services.plans.describer.following.coupling import Coupling
from gateway.services.plans.describer.following.heads import Heads
from gateway.services.plans.describer.following.messages import Messages
from gateway.services.plans.describer.following.passages import Passages
from gateway.services.plans.describer.following.restart import Restart
from gateway.services.plans.describer.following.roll import Ending, Roll
from gateway.services.plans.describer.tables import Tables
from gateway.services.plans.describer.track.joints import Joints
from gateway.services.plans.describer.track.occupancy_spells import Spell, Spells
from gateway.services.plans.describer.track.ways import PASSING_S, Way
from statemachines.machines.plans import train_heading
from statemachines.machines.plans import train_number as number
from statemachines.notation.guards import Fact
from statemachines.wiring.station.locks import Locks


class Trains:
    def __init__(
        self, locks: Locks, tables: Tables, berths: Mapping[str, str], trails: Mapping[str, Trail]
    ) -> None:
        self._site, self._platforms = locks.site, locks.site.platform_stations
        self._joints = joints = Joints(locks)
        self._spells = spells = Spells(joints)
        self._roll = roll = Roll()
        settle_s = locks.site.interlocking.clear_confirm_s
        claims = Claims(roll, joints, spells, settle_s)
        self._heads = Heads(tables, claims, joints, spells, settle_s)
        self._passages = Passages(tables, claims, joints, settle_s)
        self._coupling = Coupling(roll, tables, joints, settle_s)
        self._messages = Messages(roll, tables)
        self._restart = Restart(roll, tables, berths, trails)

    def berths(self) -> dict[str, str]:
        return {train.berth: train.number for train in self._roll}

    def trails(self) -> dict[str, Trail]:
        trails = {train.berth: train.trail() for train in self._roll}
        for train, stored in self._restart.trails.items():
            if train in self._roll:
                trails[train.berth] = replace(stored, consist=trails[train.berth].consist, doubt="")
        return trails

    def take_endings(self) -> list[Ending]:
        endings, self._roll.endings = self._roll.endings, []
        return endings

    def extents(self, now_s: float) -> Iterator[tuple[str, str, str]]:
        """Each train's number, its rear, and its head as far as that can be relied on."""
        trains = [train for train in self._roll if train not in self._restart.trails]
        for train, head in zip(trains, self._heads.routed_from(trains, now_s), strict=True):
            yield train.number, train.rear.name, head

    def detects(self, name: str) -> bool:
        return bool((spell := self._spells.going(name)) and spell.seen)

    def cancel(self, berth: str, description: str) -> None:
        self._messages.cancel(berth, Consist.told(description))

    def describe(self, description: str, berth: str, by_step: bool, read_s: float) -> None:
        """`read_s` is the time of the last reading."""
        self._messages.describe(self._spells.latest[berth], Consist.told(description), by_step)
        self._heads.show(list(self._roll), read_s)

    def follow(
        self, reads: Mapping[str, str], states: Mapping[str, str], now_s: float
    ) -> list[Step]:
        """Returns the steps that are now proved."""
        self._spells.take(reads, states, now_s)
        self._restart.find(self._site, self._joints, self._spells, now_s)
        steps = [step for train in self._roll for step in self._divide(train)]
        for train in self._roll:
            self._look_again(train)
        # One that has left its section has first claim, and the best is that of a route.
        for train in sorted(self._roll, key=lambda t: (not t.rear.over, not t.ahead)):
            if train not in self._roll:
                continue
            if way := self._passages.best(train, now_s):
                steps += self._go(train, way)
            else:
                self._stay(train, now_s)
        for train in self._roll:
            self._heads.reach_ahead(train)
        self._heads.show(list(self._roll), now_s)
        return steps

    def _divide(self, train: Followed) -> list[Step]:
        if not (portion := self._coupling.divide(train)):
            return []
        passed = sum(1 for _ in takewhile(lambda spell: spell.over, portion.ahead))
        return self._go(portion, (portion.rear, *portion.ahead[: passed + 1]))

    def _look_again(self, train: Followed) -> None:
        def facts() -> dict[Fact, bool]:
            return {
                number.rear_clear: train.rear.over,
                number.shows_again: again is not None and again is not train.rear and again.shows,
                number.ahead_clear: any(spell.over for spell in train.ahead),
            }

        again = self._spells.going(train.rear.name)
        answer = train.ask(facts())
        if number.returns in answer and again:
            train.rear, train.last_seen = again, set()
            answer = train.ask(facts())
        if number.takes_back in answer:
            train.ahead = list(takewhile(lambda spell: not spell.over, train.ahead))

    def _go(self, train: Followed, way: Way) -> list[Step]:
        rear, first, end = way[0], way[1], way[-1]
        facts = {
            number.one_way: True,
            number.way_runs_off: end.over,
            number.outward: self._is_outward(train),
            train_heading.routed: rear.name in first.routed,
        }
        if number.steps not in self._roll.ask(train, facts):
            return []
        steps = list(self._steps(train, way))
        for spell in way[:-1]:
            spell.carried = True
        if train in self._roll:
            forwards = self._joints.is_onward(train.came, rear.name, first.name)
            train.consist = train.consist.moved(forwards)
            train.ahead = train.ahead[train.ahead.index(end) + 1 :] if end in train.ahead else []
            train.rear, train.came, train.last_seen = end, way[-2].name, set()
            self._coupling.arrive(train, way[-2])
        return steps

    def _stay(self, train: Followed, now_s: float) -> None:
        rear, engine, facts = train.rear, None, {number.no_way: True}
        ahead = [spell for spell in train.ahead if not spell.over]
        if rear.over:
            engine = self._coupling.reaching_into(train)
            facts |= {
                number.rear_clear: True,
                number.reached_into: engine is not None,
                number.watched: rear.watched,
                number.head_ahead: bool(ahead),
                number.outward: self._is_outward(train),
                number.at_edge: rear.name in self._joints.edges,
                number.overdue: now_s - rear.last_s > self._site.plan.patience_s,
            }
        answer = self._roll.ask(train, facts)
        if number.waits in answer:
            train.last_seen.update(spell.name for spell in train.ahead if spell.over)
            train.ahead = ahead
        if number.is_drawn in answer and engine:
            self._coupling.draw_out(train, engine)

    def _is_outward(self, train: Followed) -> bool:
        name = train.rear.name
        return bool(train.came) and name in self._joints.edges and name not in self._platforms

    def _steps(self, train: Followed, way: Way) -> Iterator[Step]:
        for left, entered in pairwise(way):
            if entered not in train.ahead:
                train.note_route(left, entered)
            if not train.life.shunting:
                yield Step(train.number, left.name, entered.name, self._when(train, left, entered))

    def _when(self, train: Followed, left: Spell, entered: Spell) -> float:
        """When its head went in or, if the section was already showing something, its tail."""
        if entered.entered_s is None:
            return min(left.last_s, entered.last_s)
        long_before = entered.entered_s < left.last_s - PASSING_S
        early = long_before and not self._heads.is_believed(train, left, entered)
        if entered.last_s >= left.last_s and (early or entered.entered_s < left.since_s):
            return left.last_s
        return entered.entered_s
