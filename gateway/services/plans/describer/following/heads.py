"""The head of each described train, which is a guess, and the berth that shows its number."""

from collections.abc import Collection, Iterator
from itertools import takewhile

from gateway.services.plans.describer.followed import Followed
from gateway.services.plans.describer.following.claims import Claims
from gateway.services.plans.describer.tables import Answer, Facts, Tables
from gateway.services.plans.describer.track.joints import Joints
from gateway.services.plans.describer.track.occupancy_spells import APART_S, Spell, Spells
from gateway.services.plans.describer.track.ways import PASSING_S
from statemachines.machines.plans import head_step, number_berth, train_number


class Heads:
    def __init__(
        self, tables: Tables, claims: Claims, joints: Joints, spells: Spells, settle_s: float
    ) -> None:
        self._tables, self._claims = tables, claims
        self._joints, self._spells, self._settle_s = joints, spells, settle_s

    def reach_ahead(self, train: Followed) -> None:
        body = train.body
        beyond = train.way[len(body) :]
        if beyond:
            later = any(out.since_s > beyond[0].since_s for out in self._ways_out(body[-1]))
            if train_number.uncouples in train.ask({train_number.second_out: later}):
                train.end_at(body[-1])
        while spell := self._next_ahead(train):
            train.note_route(train.way[-1], spell)
            train.ahead.append(spell)

    def show(self, trains: Collection[Followed], now_s: float) -> None:
        taken = {train.rear.name for train in trains}
        for train in trains:
            way = train.body
            while way[1:] and not way[-1].shows:
                way.pop()
            facts = {
                number_berth.taken: (way[-1].name if way[1:] else train.berth) in taken,
                number_berth.rear_shows: way[0].shows,
                number_berth.shown_ahead: any(spell.name == train.berth for spell in train.ahead),
                number_berth.stood: way[-1].steady(PASSING_S, now_s),
            }
            train.berth = self._berth(train, way, facts)
            taken.add(train.berth)

    def routed_from(self, trains: Collection[Followed], now_s: float) -> Iterator[str]:
        taken = {train.rear.name for train in trains}
        for train in trains:
            sure = takewhile(lambda spell: spell.steady(self._settle_s, now_s), train.body[1:])
            way = [train.rear, *sure]
            facts = {number_berth.for_routing: True, number_berth.taken: way[-1].name in taken}
            taken.add(berth := self._berth(train, way, facts))
            yield berth

    def is_believed(self, train: Followed, left: Spell, entered: Spell) -> bool:
        """That step could be acted on with the section behind still occupied."""
        way = [left, entered]
        return self._berth(train, way, {number_berth.for_routing: True}) == entered.name

    def _berth(self, train: Followed, way: list[Spell], facts: Facts) -> str:
        rear, head = way[0], way[-1]
        if way[1:]:
            facts = {
                **facts,
                number_berth.head_shows: True,
                number_berth.one_ahead: len(way) == 2,
                number_berth.signal_between: self._joints.has_signal(rear.name, head.name),
                number_berth.signalled: rear.name in head.signalled,
                number_berth.routed: rear.name in head.routed,
                number_berth.too_short: head.name in self._joints.too_short,
            }
        answer = self._tables.number_berth.ask(train, facts)
        if number_berth.unmoved in answer:
            return train.berth
        return head.name if number_berth.to_head in answer else rear.name

    def _ways_out(self, left: Spell) -> list[Spell]:
        beside = map(self._spells.going, self._joints.onward(None, left.name))
        return [spell for spell in beside if spell and left.name in spell.signalled]

    def _next_ahead(self, train: Followed) -> Spell | None:
        """The one best of the steps that the table presumes."""
        way = train.way
        beside = map(self._spells.going, self._joints.onward(None, way[-1].name))
        answers = {s: self._judge(train, s) for s in beside if s and s.shows and s not in way}
        found = [spell for spell, answer in answers.items() if head_step.presumed in answer]
        found = [spell for spell in found if head_step.preferred in answers[spell]] or found
        if way[-1].permissive:  # Several portions may have left it.
            found = sorted(found, key=lambda spell: spell.since_s)[-1:]
        return found[0] if len(found) == 1 else None

    def _judge(self, train: Followed, spell: Spell) -> Answer:
        head = train.way[-1]
        came = train.behind(head)
        soonest_s = train.ahead[0].since_s + APART_S if train.ahead else head.since_s
        facts = {
            head_step.head_clear: head.over,
            head_step.too_soon: spell.since_s < soonest_s,
            head_step.claimed: not self._claims.search(train).may_enter(head, spell),
            head_step.signal_between: self._joints.has_signal(head.name, spell.name),
            head_step.signalled: head.name in spell.signalled,
            head_step.routed: head.name in spell.routed,
            head_step.onward: self._joints.is_onward(came, head.name, spell.name),
            head_step.heading_known: bool(came),
            head_step.later: spell.since_s > head.since_s,
        }
        return self._tables.head_step.ask(train, facts)
