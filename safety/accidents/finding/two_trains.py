"""The shape of most accidents, with its details left to chance.

One train runs part of a route, or all of it. Something may upset that, and time passes. Then the
signaller sets a route for another train or moves points, and whatever can move does.
In the late form, the first train moves on just before the timer of that upset runs out.
"""

from collections import defaultdict
from collections.abc import Iterator

from safety.accidents.finding.dice import EVERY_RUN, Dice
from safety.accidents.finding.field import NEARLY_S, Field
from safety.accidents.finding.scopes import Round, Scope
from safety.testing.enactment import Happening
from safety.testing.events import Cut, Give, Restart, Restore, Wait
from safety.trains.moves import Move, Verb
from statemachines.notation.network import Command


class TwoTrains:
    def __init__(self, field: Field, scope: Scope, dice: Dice) -> None:
        self._field, self._scope, self._dice, site = field, scope, dice, field.railway.site
        self._allowed = list(scope.happenings(field.railway))
        self._routes = {n: r for n, r in site.routes.items() if _order(n, "set") in self._allowed}
        self._longest = max((len(route.sections) for route in self._routes.values()), default=0)

    def rounds(self, late: bool = False) -> Iterator[Round]:
        """None where the scope has no route. Any failure comes, or goes, in any of them."""
        for happenings in self._plot(late) if self._routes else ():
            if self._scope.failure:
                yield {self._scope.failure: self._dice.one_in(4)}
            yield happenings

    def _plot(self, late: bool) -> Iterator[Round]:
        dice = self._dice
        first, second = (dice.shared(list(self._routes)) for _ in range(2))
        yield from self._signalled(first, EVERY_RUN)
        yield from self._running(range(self._longest + 2 - late))
        yield from self._upset(first, late)
        if late:
            yield from self._running(range(self._longest + 1), at_once=True)
        yield self._each(Verb.TURN, dice.one_in(3))
        by_route = ~dice.one_in(2)
        calls = [x for x in self._allowed if isinstance(x, Give) and "points/" in x.command.subject]
        yield {call: runs & ~by_route for call, runs in dice.shared(calls).items()}
        yield from self._signalled({n: runs & by_route for n, runs in second.items()}, by_route)
        free = {x: ~dice.one_in(2) & EVERY_RUN for x in self._each(Verb.ADVANCE, 0)}
        for _ in range(self._longest + 2):
            yield free | self._each(Verb.OVERRUN, EVERY_RUN)
            yield self._each(Verb.THROW, dice.one_in(1))

    def _signalled(self, routes: dict[str, int], throwing: int) -> Iterator[Round]:
        """A train stands at the signal, which clears."""
        stands, site = defaultdict[Happening, int](int), self._field.railway.site
        for name, runs in routes.items():
            if (stand := Move(Verb.STAND, self._routes[name].entry)) in self._allowed:
                stands[stand] |= runs
        yield stands
        yield {Wait(site.interlocking.flicker_s): EVERY_RUN}
        yield {_order(name, "set"): runs for name, runs in routes.items()}
        yield from [self._each(Verb.THROW, throwing & EVERY_RUN)] * 2
        roads = (name for road in site.crossings.values() for name in road.road_sections)
        if self._scope.places.intersection(roads):
            yield self._wait(throwing)

    def _running(self, distances: range, at_once: bool = False) -> Iterator[Round]:
        going, short = EVERY_RUN, ~self._dice.one_in(2) & EVERY_RUN
        for stopping in self._dice.shared(distances).values():
            going &= ~stopping
            yield self._each(Verb.ADVANCE, going)
            yield self._each(Verb.CLEAR, short)
        confirm_s = self._field.railway.site.interlocking.clear_confirm_s
        yield {Wait(confirm_s): EVERY_RUN if at_once else ~self._dice.one_in(2) & EVERY_RUN}

    def _upset(self, first: dict[str, int], late: bool) -> Iterator[Round]:
        panels, times = self._field.railway.inputs.lost, self._field.railway.site.interlocking
        timed_s = {"cancel": times.approach_release_s}
        if self._scope.unusual:
            timed_s |= {"release": times.emergency_release_s, "restart": times.restart_release_s}
        untimed = [] if late else ["nothing", *["link"] * self._scope.unusual]
        how = defaultdict(int, self._dice.shared([*timed_s, *untimed]))
        for verb in (verb for verb in ("cancel", "release") if verb in timed_s):
            yield {_order(name, verb): runs & how[verb] for name, runs in first.items()}
        if self._scope.unusual:
            yield {Restart(): how["restart"], **dict.fromkeys(map(Cut, panels), how["link"])}
            yield dict.fromkeys(map(Restore, panels), how["link"])
        if late:
            yield from ({Wait(max(0, s - NEARLY_S)): how[verb]} for verb, s in timed_s.items())
        else:
            yield from (self._wait(~self._dice.one_in(2)) for _ in range(2))

    def _wait(self, runs: int) -> Round:
        return {Wait(s): some & runs for s, some in self._dice.shared(self._field.waits_s).items()}

    def _each(self, verb: Verb, runs: int) -> Round:
        return {one: runs for one in self._allowed if isinstance(one, Move) and one.verb is verb}


def _order(route: str, verb: str) -> Give:
    return Give(Command(f"route/{route}", verb))
