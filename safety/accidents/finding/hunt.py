"""Shares out the search for accidents: plain ones first, and near where the proof fails."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

from safety.accidents.finding.by_chance import ByChance
from safety.accidents.finding.by_solver import BySolver
from safety.accidents.finding.field import Field
from safety.accidents.finding.plots import Plot, Plots
from safety.accidents.finding.scopes import Lead, Scope
from safety.accidents.finding.stories import Story, Teller
from safety.accidents.neighbourhoods import Neighbourhoods
from safety.accidents.railway import Railway
from safety.trains.moves import Move

# A large site takes longer just to be laid out for the solver.
_GATES_A_SECOND = 50_000
_MOST_STORIES, _ENDS_TRIED = 12, 20


class Hunt:
    def __init__(
        self, railway: Railway, deadline: float, progress: Callable[[str], None] = lambda _: None
    ) -> None:
        self._deadline, self._progress, field = deadline, progress, Field(railway)
        self._slack_s = railway.circuit.size / _GATES_A_SECOND
        self._near, self._teller = Neighbourhoods(railway), Teller(railway)
        self._solver, self._chance = BySolver(field), ByChance(field)
        self._put_off = defaultdict[Scope, list[Lead]](list)

    def stories(
        self,
        doubts: Sequence[Sequence[str]],
        failure: Move | None = None,
        needless: Callable[[float], bool] = lambda _: False,
    ) -> list[Story]:
        """At most one to a neighbourhood, shortest first. A failure needs but one.

        Until one is found, `needless` is told how long each try took, and may end the search.
        """
        found, most = list[Story](), 1 if failure else _MOST_STORIES
        scopes = list(self._scopes(doubts, failure))
        chance, quick, slow = self._chance, partial(self._solved, 1), partial(self._solved, 5)
        turns: Sequence[Callable[[Scope, float], Iterator[Lead]]]
        plots = [partial(self._plotted, x) for x in (Plots.plain, Plots.late, Plots.turning)]
        turns = quick, *plots, self._dangers, chance.aimless, slow, *plots, self._dangers
        for number, turn in enumerate(turns, 1):
            for scope in scopes:
                if len(found) == most or (found and scope.unusual):
                    break
                told = any(story.place in scope.places for story in found)
                if not told and (began_s := time.monotonic()) < self._deadline:
                    self._progress(f"Looking for an accident, try {number}/{len(turns)}")
                    story = self._first(turn(scope, self._deadline), scope)
                    if story and all(story.accident != other.accident for other in found):
                        found.append(story)
                    if not found and needless(time.monotonic() - began_s):
                        return []
            if found:
                break
        return sorted(found, key=lambda story: len(story.scenes))

    def _solved(self, limit_s: float, scope: Scope, deadline: float) -> Iterator[Lead]:
        return self._solver.runs(scope, min(deadline, time.monotonic() + limit_s + self._slack_s))

    def _plotted(self, plot: Plot, scope: Scope, deadline: float) -> Iterator[Lead]:
        """Following a danger costs more than a whole plot, so it waits until all have run."""
        for lead in self._chance.plotted(plot, scope, deadline):
            if lead[0]:
                yield lead
            else:
                self._put_off[scope].append(lead)

    def _dangers(self, scope: Scope, _: float) -> Iterator[Lead]:
        return iter(self._put_off.pop(scope, ()))

    def _first(self, runs: Iterator[Lead], scope: Scope) -> Story | None:
        for lead in runs:
            ends = [lead] if lead[0] else self._chance.aimless(scope, self._deadline, after=lead[1])
            for accident, run in islice(ends, _ENDS_TRIED):
                if accident and (story := self._teller.story(accident, run, scope.failure)):
                    return story
        return None

    def _scopes(self, doubts: Sequence[Sequence[str]], failure: Move | None) -> Iterator[Scope]:
        close: list[frozenset[str]] = []
        for places in sorted(map(self._near.around, doubts), key=len, reverse=True):
            if not any(places <= other for other in close):
                close.append(frozenset(places))
        wide = [frozenset(self._near.around(places)) for places in close]
        for unusual in (False, True):
            yield from (Scope(some, failure, unusual) for some in dict.fromkeys((*close, *wide)))
