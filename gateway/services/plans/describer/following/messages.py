"""What a dispatcher's message does to the trains on the site's own sections."""

from gateway.services.plans.describer.consist import Consist
from gateway.services.plans.describer.followed import Followed
from gateway.services.plans.describer.following.roll import Roll
from gateway.services.plans.describer.tables import Answer, Facts, Tables
from gateway.services.plans.describer.track.occupancy_spells import Spell
from statemachines.machines.plans import train_number as number


class Messages:
    def __init__(self, roll: Roll, tables: Tables) -> None:
        self._roll, self._tables = roll, tables

    def cancel(self, berth: str, told: Consist) -> None:
        for train in self._roll:
            if train.berth == berth:
                self._tell(train, told, {number.cancelled: True})

    def describe(self, spell: Spell, told: Consist, by_step: bool) -> None:
        def facts(train: Followed) -> Facts:
            return {
                number.described: True,
                number.by_step: by_step,
                number.permissive: spell.permissive,
                number.its_berth: train is holder,
                number.on_its_way: spell in train.ahead,
                number.head_beyond: train in (holder, passing) and spell in train.way[:-1],
            }

        holder = next((t for t in self._roll if t.berth == spell.name), None)
        holder = holder or next((t for t in self._roll if t.rear.name == spell.name), None)
        passing = None if holder else next((t for t in self._roll if spell in t.ahead), None)
        placed = False
        for train in self._roll:
            answer = self._tell(train, told, facts(train))
            if number.sheds in answer:
                answer = self._tell(train, told, facts(train))
            placed |= self._carry_out(train, spell, told, answer)
        if not (placed or holder):
            self._start(spell, told)

    def _tell(self, train: Followed, told: Consist, facts: Facts) -> Answer:
        named = [one for one in train.consist.numbers if one in told.numbers]
        every = len(named) == len(train.consist.numbers)
        answer = self._roll.ask(
            train, {**facts, number.names_some: bool(named), number.names_all: every}
        )
        if number.sheds in answer:
            self._roll.record(train, named, answer)
            train.consist = train.consist.without(told.numbers)
        return answer

    def _carry_out(self, train: Followed, spell: Spell, told: Consist, answer: Answer) -> bool:
        """Returns whether that train now has the message's numbers."""
        rest = train.consist.without(told.numbers)
        if number.cuts in answer:
            del train.ahead[train.ahead.index(spell) :]
        elif number.parts in answer:
            first, *ahead = train.way[train.way.index(spell) + 1 :]
            portion = Followed(self._tables.life(), rest, train.berth, first, ahead, spell.name)
            self._roll.add(portion)
            self._roll.displace_for(portion)
            train.end_at(spell)
            train.consist = told
        elif number.adds in answer:
            train.consist = train.consist.joined_by(told)
        elif number.renumbers in answer:
            self._roll.record(train, rest.numbers, answer)
            train.consist = told
        return any(one in answer for one in (number.parts, number.adds, number.renumbers))

    def _start(self, spell: Spell, told: Consist) -> None:
        for source in (source for source in spell.sources if not source.over):
            source.sources = []  # It may hold this train's tail.
        sources = [one.name for one in spell.sources if spell.follows(one)]
        came = sources[0] if len(sources) == 1 else None
        self._roll.add(Followed(self._tables.life(), told, spell.name, spell, came=came))
