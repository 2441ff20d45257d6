"""The shapes of most accidents, with their details left to chance.

Each ends alike: the signaller sets a route for another train or moves points, and whatever can move
does. Any failure comes, or goes, in any round.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator

from safety.accidents.finding.dice import EVERY_RUN, Dice
from safety.accidents.finding.field import NEARLY_S, Field
from safety.accidents.finding.scopes import Round, Scope
from safety.testing.enactment import Happening
from safety.testing.events import Cut, Give, Restart, Restore, Wait
from safety.trains.moves import Move, Verb
from statemachines.notation.network import Command

Plot = Callable[["Plots"], Iterator[Round]]
"""One of the openings of `Plots`."""


class Plots:
    """Half the routes that are set are among the `suspects`, if any is in the scope."""

    def __init__(self, field: Field, scope: Scope, dice: Dice, suspects: Collection[str]) -> None:
        self._field, self._scope, self._dice, site = field, scope, dice, field.railway.site
        self._allowed, self._times = list(scope.happenings(field.railway)), site.interlocking
        self._routes = {n: r for n, r in site.routes.items() if _order(n, "set") in self._allowed}
        self._longest = max((len(route.sections) for route in self._routes.values()), default=0)
        near = [name for name in self._routes if name in suspects]
        self._draw = [*self._routes, *near * (len(self._routes) // max(1, len(near)))]

    def rounds(self, plot: Plot) -> Iterator[Round]:
        """None where the scope has no route."""
        for part in (plot(self), self._ending()) if self._routes else ():
            for happenings in part:
                if self._scope.failure:
                    yield {self._scope.failure: self._dice.one_in(4)}
                yield happenings

    def plain(self) -> Iterator[Round]:
        """A train runs part of a route, or all of it. Something may upset that, and time passes."""
        yield from self._signalled(first := self._dice.shared(self._draw))
        yield from self._running(range(self._longest + 2))
        how = self._dice.shared(["nothing", *self._timed_s(), *["link"] * self._scope.unusual])
        yield from self._upset(first, how)
        yield from (self._wait(self._mostly()) for _ in range(2))
        yield self._each(Verb.TURN, self._dice.one_in(3))

    def late(self) -> Iterator[Round]:
        """The train moves on just before the timer of the upset runs out."""
        yield from self._signalled(first := self._dice.shared(self._draw))
        yield from self._running(range(self._longest + 1))
        yield from self._upset(first, how := self._dice.shared(list(self._timed_s())))
        for upset, seconds in self._timed_s().items():
            yield {Wait(max(0, seconds - NEARLY_S)): how[upset]}
        yield from self._running(range(self._longest + 1))

    def turning(self) -> Iterator[Round]:
        """A train arrives and is sent on, or back, before the locks behind it are released."""
        yield from self._signalled(first := self._dice.shared(list(self._routes)))
        for done in range(self._longest):
            going = sum(runs for n, runs in first.items() if done < len(self._routes[n].sections))
            yield self._each(Verb.CLEAR, going)
            yield self._each(Verb.ADVANCE, going)
        yield {Wait(self._field.waits_s[-1]): EVERY_RUN}
        yield self._each(Verb.CLEAR, EVERY_RUN)
        yield self._each(Verb.TURN, self._mostly())
        yield from self._signalled(self._dice.shared(self._draw))
        yield from self._running(range(self._longest + 1))

    def _ending(self) -> Iterator[Round]:
        dice, by_route = self._dice, self._mostly()
        calls = [x for x in self._allowed if isinstance(x, Give) and "points/" in x.command.subject]
        yield {call: runs & ~by_route for call, runs in dice.shared(calls).items()}
        yield from self._signalled({n: x & by_route for n, x in dice.shared(self._draw).items()})
        free = {x: self._mostly() for x in self._each(Verb.ADVANCE, 0)}
        for _ in range(self._longest + 2):
            yield free | self._each(Verb.OVERRUN, EVERY_RUN)
            yield self._each(Verb.THROW, dice.one_in(1))

    def _signalled(self, routes: dict[str, int]) -> Iterator[Round]:
        """A train stands at the signal, which clears; or it comes in once that has cleared."""
        stands, comes = defaultdict[Happening, int](int), defaultdict[Happening, int](int)
        over_a_road, later = 0, self._dice.one_in(2)
        crossings = self._field.railway.site.crossings.values()
        roads = {name for road in crossings for name in road.road_sections}
        for name, runs in routes.items():
            route = self._routes[name]
            if (stand := Move(Verb.STAND, route.entry)) in self._allowed:
                if end := self._field.railway.legs.end_behind(route.entry):
                    comes[Move(Verb.ENTER, end)] |= runs & later
                stands[stand] |= runs & ~later if end else runs
            over_a_road |= runs if route.crossings or roads.intersection(route.must_be_clear) else 0
        yield stands
        yield {_order(name, "set"): runs for name, runs in routes.items()}
        yield from [self._each(Verb.THROW, sum(routes.values()))] * 2
        yield from (self._wait(over_a_road) for _ in range(2 * bool(over_a_road)))
        yield from [comes] if comes else ()

    def _running(self, distances: range) -> Iterator[Round]:
        going, short = EVERY_RUN, self._mostly()
        for stopping in self._dice.shared(distances).values():
            if going := going & ~stopping:
                yield self._each(Verb.ADVANCE, going)
                yield self._each(Verb.CLEAR, short)
        yield {Wait(self._times.clear_confirm_s): self._mostly()}

    def _timed_s(self) -> dict[str, float]:
        """The upsets that start a timer."""
        times, usual = self._times, {"cancel": self._times.approach_release_s}
        unusual = {"release": times.emergency_release_s, "restart": times.restart_release_s}
        return usual | unusual if self._scope.unusual else usual

    def _upset(self, routes: dict[str, int], how: dict[str, int]) -> Iterator[Round]:
        for verb in (verb for verb in ("cancel", "release") if verb in how):
            yield {_order(name, verb): runs & how[verb] for name, runs in routes.items()}
        if "restart" in how:
            panels, cut = self._field.railway.inputs.lost, how.get("link", 0)
            yield {Restart(): how["restart"], **dict.fromkeys(map(Cut, panels), cut)}
            yield dict.fromkeys(map(Restore, panels), cut)

    def _mostly(self) -> int:
        return EVERY_RUN & ~self._dice.one_in(2)

    def _wait(self, runs: int) -> Round:
        return {Wait(s): some & runs for s, some in self._dice.shared(self._field.waits_s).items()}

    def _each(self, verb: Verb, runs: int) -> Round:
        return {one: runs for one in self._allowed if isinstance(one, Move) and one.verb is verb}


def _order(route: str, verb: str) -> Give:
    return Give(Command(f"route/{route}", verb))
