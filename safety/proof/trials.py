"""Trials on the real machines, each filed under all that it runs on once it has passed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from safety.proof.results import Verdict
from safety.proof.solver.recall import Recall
from safety.reuse.kept import digest
from safety.reuse.plain import Plain
from statemachines.notation.network import Network


@dataclass(frozen=True)
class Tried:
    faults: list[str] | None
    """None if there was no time for the trial."""
    reused: bool = False

    @property
    def verdict(self) -> Verdict:
        if self.faults is None:
            return Verdict.UNDECIDED
        return Verdict.VIOLATED if self.faults else Verdict.PROVED


class Trials:
    """Those on one network. Each is played unless the very same trial has been passed before.

    A coil is written as its panel and its place among the coils, so its number may change.
    """

    def __init__(self, network: Network, recall: Recall) -> None:
        self.recall, self._network = recall, network
        coils = {coil: (coil.panel, place) for place, coil in enumerate(network.coils)}
        self._plain = Plain(coils, timed=False).of

    def key(self, *given: object, timed: bool = True) -> str | None:
        """Of the network and all else that is given. None if nothing is kept anyway.

        A trial that lets timers run out at will, and never reads their lengths, is not `timed`.
        """
        if not self.recall.keeps:
            return None
        timers = [machine.timers_s for machine in self._network.machines] if timed else None
        return digest("trial", self._untimed, self._plain((timers, given)))

    def tried(self, key: str | None, what: str, play: Callable[[], Iterable[str] | None]) -> Tried:
        """`play` gives what is wrong, or None if it has no time."""
        key = key and digest(key, what)
        if key and self.recall.proved_before(key):
            return Tried([], reused=True)
        faults = None if (found := play()) is None else list(found)
        if key and faults == []:
            self.recall.put(key)
        return Tried(faults)

    @cached_property
    def _untimed(self) -> str:
        return digest(self._plain(self._network))
