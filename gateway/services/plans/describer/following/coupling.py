"""Trains that join and divide in permissive sections, whose detection shows neither.

A train has joined when the last section of its way in clears. It has divided when the first section
of the way out clears again, with something beyond it, and the permissive one is still occupied.
"""

from itertools import pairwise

from gateway.services.plans.describer.consist import Consist
from gateway.services.plans.describer.followed import Followed
from gateway.services.plans.describer.following.roll import Roll
from gateway.services.plans.describer.tables import Tables
from gateway.services.plans.describer.track.joints import Joints
from gateway.services.plans.describer.track.occupancy_spells import Spell
from safety.gate.standalone.describer.train_number import hosted
from statemachines.machines.inputs import section
from statemachines.machines.plans import train_number as number

_NO_NUMBER = Consist(("",))


class Coupling:
    def __init__(self, roll: Roll, tables: Tables, joints: Joints, settle_s: float) -> None:
        self._roll, self._tables, self._joints, self._settle_s = roll, tables, joints, settle_s

    def divide(self, train: Followed) -> Followed | None:
        """Returns a described portion that has left it, with the way that it went."""
        for place, (stands, first) in enumerate(pairwise(train.way)):
            if stands.permissive and stands.state == section.OCCUPIED and first.over:
                return self._divide_at(train, stands, train.ahead[place:])
        return None

    def arrive(self, train: Followed, left: Spell) -> None:
        """It has just come wholly into its rear section."""
        spell, others = train.rear, self._roll.others(train)
        kind = left.let_into.get(spell.name)
        host = next((other for other in others if spell in other.way), None)
        answer = train.ask(
            {
                number.done: True,
                number.let_in: kind is not None,
                number.main_route: kind == "main",
                number.host: host is not None,
                number.host_unsure: host is not None and host.life.unsure,
                number.stood_first: spell.since_s < left.since_s,
            }
        )
        if number.joins in answer and host:
            self._join(train, left, host)
        if number.couples in answer:
            train.consist = _NO_NUMBER.joined_by(train.consist)
        if number.displaces in answer:
            self._roll.displace_for(train)

    def reaching_into(self, train: Followed) -> Followed | None:
        """A train that was let in to its section, and is still at the way in."""
        rear = train.rear
        for other in self._roll.others(train):
            head = other.way[-1]
            if rear.name in head.let_into and head.last_s > rear.last_s and not head.over:
                return other
        return None

    def draw_out(self, train: Followed, engine: Followed) -> None:
        forwards = self._joints.is_onward(train.came, train.rear.name, engine.way[-1].name)
        engine.consist = engine.consist.joined_by(train.consist.moved(forwards), from_behind=False)
        self._roll.hand_over(train)

    def _divide_at(self, train: Followed, stands: Spell, gone: list[Spell]) -> Followed | None:
        first, last, shunting = gone[0], gone[-1], train.life.shunting
        lasted = last.last_s - last.since_s >= self._settle_s
        answer = train.ask(
            {
                number.way_out_clear: True,
                number.beyond_occupied: not all(spell.over for spell in gone),
                number.ran_off: lasted and last.name in self._joints.edges,
                number.let_back: stands.name in last.let_into,
                number.several: len(train.consist.portions) > 1,
            }
        )
        leaving = Consist(())
        if number.sends_number in answer or number.sends_portion in answer:
            forwards = self._joints.is_onward(train.behind(stands), stands.name, first.name)
            leaving, train.consist = train.consist.divided(forwards, number.sends_number in answer)
        if number.uncouples in answer:
            train.end_at(stands)
        if not leaving.numbers:
            return None
        portion = Followed(self._tables.life(shunting=shunting), leaving, first.name, stands, gone)
        self._roll.add(portion)
        if not train.consist.numbers:
            self._roll.hand_over(train)
        return portion

    def _join(self, train: Followed, left: Spell, host: Followed) -> None:
        spell = train.rear
        if spell is host.rear and host.came is None:
            host.came = left.name
        from_behind = not self._joints.is_onward(host.behind(spell), spell.name, left.name)
        host.consist = host.consist.joined_by(train.consist, from_behind)
        host.ask({hosted: True})
        self._roll.hand_over(train)
