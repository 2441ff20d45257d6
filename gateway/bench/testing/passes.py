"""Keeps each run that passes under its imprint, with the rows that the real control code took."""

from gateway.bench.testing.player import Played, Player
from safety.reuse.kept import NOTHING_KEPT, Kept
from safety.testing.events import Run
from safety.testing.generation.plan import Plan
from safety.testing.retest.imprints import Imprints
from statemachines.runner.runner import Move


class Passes:
    def __init__(self, kept: Kept, player: Player, plan: Plan) -> None:
        self._kept, self._player = kept, player
        self._rows = {machine.name: machine.table.rows for machine in player.network.machines}
        self._imprints = None
        if plan.start_up and kept is not NOTHING_KEPT:
            self._imprints = Imprints(player.site, player.network, player.rules, plan.start_up)

    async def play(self, run: Run) -> Played:
        """Unless it has passed before. Then only its cast's rows count, as only they were kept."""
        imprint = self._imprints and self._imprints.of(run)
        if imprint and (rows := self._kept.get(imprint.key)) is not None:
            return Played({Move(name, self._rows[name][n]) for name, n in rows}, reused=True)
        played = await self._player.play(run)
        if imprint and played.mismatch:
            self._kept.put(imprint.key, None)
        elif imprint and not played.disturbance:
            cast = (move for move in played.moves if move.machine in imprint.cast)
            rows = [(move.machine, self._rows[move.machine].index(move.row)) for move in cast]
            self._kept.put(imprint.key, sorted(rows))
        return played
