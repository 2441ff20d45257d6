"""Plays thousands of seeded random runs. They find the long stories that the solver tires of."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from safety.accidents.finding.dice import EVERY_RUN, RUNS, Dice
from safety.accidents.finding.field import Field
from safety.accidents.finding.many_runs import ManyRuns
from safety.accidents.finding.scopes import Lead, Round, Scope
from safety.accidents.finding.two_trains import TwoTrains
from safety.testing.enactment import Happening
from safety.testing.events import Cut, Give, Restart, Restore, Wait
from safety.trains.moves import FAILURES, Accident, Move, Verb

_ROUNDS = 48
_ROUNDS_AFTER_A_DANGER, _DANGERS_FOLLOWED, _TRIED_IN_A_ROUND = 20, 4, 3
# In each round a run does things of one kind. By kind: how often it is picked, and the odds, as a
# power of two, against each thing of that kind then being done.
_KINDS: dict[str, tuple[int, int]] = {
    Verb.ADVANCE: (6, 1),
    Verb.THROW: (5, 0),
    Verb.CLEAR: (3, 0),
    Verb.OVERRUN: (3, 0),
    Verb.ENTER: (1, 1),
    Verb.TURN: (1, 1),
    "set": (4, 2),
    "cancel": (1, 1),
    "lie": (2, 1),
    "wait": (4, 0),
    "fail": (2, 0),
    "release": (2, 1),
    "link": (1, 1),
    "restart": (2, 0),
}
# Each of the other kinds spoils some stories, so half the runs do without it.
_IN_EVERY_RUN = Verb.ADVANCE, Verb.THROW, Verb.OVERRUN, "set", "wait", "fail"


class ByChance:
    """Each method plays one fresh batch."""

    def __init__(self, field: Field) -> None:
        self._field, self._dice = field, Dice()

    def plotted(self, scope: Scope, deadline: float) -> Iterator[Lead]:
        rounds = TwoTrains(self._field, scope, self._dice).rounds()
        return self._leads(ManyRuns(self._field, RUNS), rounds, deadline, _DANGERS_FOLLOWED)

    def late(self, scope: Scope, deadline: float) -> Iterator[Lead]:
        rounds = TwoTrains(self._field, scope, self._dice).rounds(late=True)
        return self._leads(ManyRuns(self._field, RUNS), rounds, deadline, _DANGERS_FOLLOWED)

    def aimless(
        self, scope: Scope, deadline: float, after: Sequence[Happening] = ()
    ) -> Iterator[Lead]:
        """From rest, or from where that run ends."""
        runs = ManyRuns(self._field, RUNS)
        rounds = self._rounds(scope, after, runs)
        return self._leads(runs, rounds, deadline, 0 if after else _DANGERS_FOLLOWED)

    def _leads(
        self, runs: ManyRuns, rounds: Iterable[Round], deadline: float, dangers: int
    ) -> Iterator[Lead]:
        for happenings in rounds:
            if time.monotonic() > deadline:
                return
            found: dict[Accident | None, int] = dict(runs.play(happenings).items())
            if dangers and (lanes := runs.lanes[self._field.danger] & ~runs.harmed):
                found[None], dangers = 1 << lanes.bit_length() - 1, dangers - 1
            for accident, lanes in found.items():
                for _ in range(min(_TRIED_IN_A_ROUND, lanes.bit_count())):
                    lanes ^= (lane := lanes & -lanes)
                    yield accident, runs.run(lane)

    def _rounds(self, scope: Scope, after: Sequence[Happening], runs: ManyRuns) -> Iterator[Round]:
        dice, allowed = self._dice, list(scope.happenings(self._field.railway))
        used = {kind: -1 if kind in _IN_EVERY_RUN else dice.one_in(1) for kind in _KINDS}
        used |= {} if scope.unusual and not after else {"link": 0, "restart": 0}
        few, placed = dice.one_in(1), (one for one in allowed if _kind(one) == Verb.STAND)
        opening: list[Round] = [{one: EVERY_RUN} for one in after]
        opening.append({one: dice.one_in(2) & (few | dice.one_in(1)) for one in placed})
        for happenings in opening:
            yield happenings
            if any(isinstance(one, Move) and one.verb is Verb.STAND for one in happenings):
                yield {Wait(self._field.railway.site.interlocking.flicker_s): EVERY_RUN}
        for _ in range(_ROUNDS_AFTER_A_DANGER if after else _ROUNDS):
            yield self._round(allowed, used, runs)

    def _round(self, allowed: list[Move | Give], used: dict[str, int], runs: ManyRuns) -> Round:
        dice, kinds = self._dice, [kind for kind, (n, _) in _KINDS.items() for _ in range(n)]
        picked, idle = defaultdict[str, int](int), EVERY_RUN & ~runs.harmed
        for _ in range(2):
            for kind, some in dice.shared(kinds).items():
                picked[kind] |= (some := some & used[kind] & idle)
                idle ^= some
        chosen: Round = {
            one: picked[kind] & dice.one_in(_KINDS[kind][1])
            for one in allowed
            if (kind := _kind(one)) in _KINDS
        }
        for seconds, some in dice.shared(self._field.waits_s).items():
            chosen[Wait(seconds)] = some & picked["wait"]
        for panel, lost in runs.lost.items():
            chosen[Restore(panel)] = lost & picked["link"]
            chosen[Cut(panel)] = ~lost & picked["link"] & dice.one_in(1)
        chosen[Restart()] = picked["restart"]
        return chosen


def _kind(happening: Move | Give) -> str:
    if isinstance(happening, Move):
        return "fail" if happening.verb in FAILURES else happening.verb
    verb = happening.command.verb
    return {"normal": "lie", "reverse": "lie", "reset": "release"}.get(verb, verb)
