"""Plays thousands of seeded random runs. They find the long stories that the solver tires of."""

import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from safety.accidents.finding.aimless import Aimless
from safety.accidents.finding.blame import slipped_routes
from safety.accidents.finding.dice import EVERY_RUN, RUNS, Dice
from safety.accidents.finding.field import Field
from safety.accidents.finding.many_runs import ManyRuns
from safety.accidents.finding.plots import Plot, Plots
from safety.accidents.finding.scopes import Lead, Round, Scope
from safety.testing.enactment import Happening

_ROUNDS = 48
_ROUNDS_AFTER_A_DANGER, _DANGERS_FOLLOWED, _TRIED_IN_A_ROUND = 20, 4, 3


class ByChance:
    """Each method plays one fresh batch."""

    def __init__(self, field: Field) -> None:
        self._field, self._dice = field, Dice()
        self._suspects = slipped_routes(field.railway.site)

    def plotted(self, plot: Plot, scope: Scope, deadline: float) -> Iterator[Lead]:
        rounds = Plots(self._field, scope, self._dice, self._suspects).rounds(plot)
        return self._leads(ManyRuns(self._field, RUNS), rounds, deadline, _DANGERS_FOLLOWED)

    def aimless(
        self, scope: Scope, deadline: float, after: Sequence[Happening] = ()
    ) -> Iterator[Lead]:
        """From rest, or from where that run ends."""
        runs = ManyRuns(self._field, RUNS)
        chance = Aimless(self._field, replace(scope, unusual=False) if after else scope, self._dice)
        onward = islice(chance.onward(runs), _ROUNDS_AFTER_A_DANGER if after else _ROUNDS)
        rounds = chain(({one: EVERY_RUN} for one in after), chance.opening(), onward)
        return self._leads(runs, rounds, deadline, 0 if after else _DANGERS_FOLLOWED)

    def _leads(
        self, runs: ManyRuns, rounds: Iterable[Round], deadline: float, dangers: int
    ) -> Iterator[Lead]:
        """Those that end in danger come last, since each costs a batch to follow."""
        in_danger: list[Lead] = []
        for happenings in rounds:
            if time.monotonic() > deadline:
                return
            for accident, lanes in runs.play(happenings).items():
                for _ in range(min(_TRIED_IN_A_ROUND, lanes.bit_count())):
                    lanes ^= (lane := lanes & -lanes)
                    yield accident, runs.run(lane)
            if len(in_danger) < dangers and (
                lanes := runs.lanes[self._field.danger] & ~runs.harmed
            ):
                in_danger.append((None, runs.run(1 << lanes.bit_length() - 1)))
        yield from in_danger
