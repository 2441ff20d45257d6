"""Rules accidents out by induction, a neighbourhood of the layout at a time."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress

from safety.accidents.lemmas import lemmas_of
from safety.accidents.lemmas.terms import Lemma, Terms
from safety.accidents.neighbourhoods import Neighbourhoods
from safety.accidents.railway import Railway
from safety.proof.circuit.cone import Cone
from safety.proof.circuit.graph import TRUE
from safety.proof.solver import pdr
from safety.proof.solver.recall import Recall
from safety.proof.solver.sat import OutOfTime
from safety.proof.solver.windows import Houdini, Window
from safety.reuse.kept import digest
from statemachines.machines.station import block, inbound, lamp, presence
from statemachines.machines.working import authority

# While the detectors work, nothing that these machines do is needed for safety.
_NEVER_SHOWN = frozenset(module.TABLE for module in (block, inbound, lamp, presence, authority))
_SECTIONS_TO_A_WINDOW = 24
# IC3 gets as long as all before it took, which suits the site and the machine, and at least this.
_IC3_S = 15


def no_accident(railway: Railway) -> str:
    """The key of the claim that none can happen. Take it before a search adds to the circuit."""
    return digest("no accident", railway.circuit.shape(), [*railway.trains.accidents.values()])


class Proof:
    """Its methods raise OutOfTime once the monotonic `deadline` has passed."""

    def __init__(
        self,
        railway: Railway,
        deadline: float,
        progress: Callable[[str], None] = lambda _: None,
        recall: Recall | None = None,
    ) -> None:
        self._recall = recall or Recall()
        self.railway, self._deadline, self._progress = railway, deadline, progress
        self._began_s = time.monotonic()
        self.near, circuit = Neighbourhoods(railway), railway.circuit
        self._lemmas = {one.holds: one for one in lemmas_of(Terms(railway)) if one.holds != TRUE}
        self._places = {holds: lemma.places for holds, lemma in self._lemmas.items()}
        self._places |= {x: self.near.of_accident(a) for a, x in railway.trains.accidents.items()}
        self._gates = {
            name: [x >> 1 for x in (*map(circuit.next, states.values()), railway.stays[name])]
            for name, states in railway.states.items()
        }
        hideable = {node for nodes in self._gates.values() for node in nodes}
        self._houdini = Houdini(circuit, list(self._windows()), hideable, self._recall)

    @property
    def lemmas(self) -> list[int]:
        """After `finish`: those that always hold."""
        return sorted(self._houdini.lemmas)

    def doubtful(self) -> list[tuple[str, ...]]:
        """Looks through each window once. Returns where the argument fails first."""
        count, failed = len(self._houdini.waiting), list[int]()
        for done in range(count):
            self._progress(f"Proving against trains, {done + 1}/{count}")
            failed += self._houdini.look(self._deadline)
        return list(dict.fromkeys(self._places[literal] for literal in failed))

    def finish(self, limit_s: float = math.inf) -> set[int]:
        """The accidents that cannot happen, by literal. None, if `limit_s` is not enough.

        A window that has been begun is finished, so a later call takes up where this one stops.
        """
        until_s = time.monotonic() + limit_s
        while self._houdini.waiting and time.monotonic() < until_s:
            self._progress(f"Proving against trains, {len(self._houdini.waiting)} to go")
            self._houdini.look(self._deadline)
        return self._houdini.ruled_out

    def try_harder(self) -> set[int]:
        """As `finish`, in one window on it all, and with the lemmas that IC3 soon finds."""
        circuit, bads = self.railway.circuit, list(self.railway.trains.accidents.values())
        if not (left := set(bads) - self._all_at_once(list(self._lemmas))):
            return set(bads)
        self._progress("Proving against trains, with a search for more lemmas")
        cone = Cone(circuit, [circuit.any_of(sorted(left)), *self.lemmas])
        bad, *known = cone.roots
        now_s = time.monotonic()
        until_s = min(self._deadline, now_s + max(_IC3_S, now_s - self._began_s))
        with suppress(OutOfTime):
            answer = pdr.decide(cone.circuit, bad, [(lemma,) for lemma in known], until_s)
            if isinstance(answer, pdr.Unreachable):
                found = (circuit.any_of(map(cone.outer, clause)) for clause in answer.lemmas)
                return self._all_at_once([*self.lemmas, *found])
        return set(bads) - left

    def _all_at_once(self, lemmas: list[int]) -> set[int]:
        whole = Window(lemmas, list(self.railway.trains.accidents.values()), lemmas, ())
        self._houdini = Houdini(self.railway.circuit, [whole], (), self._recall)
        return self.finish()

    def _windows(self) -> Iterator[Window]:
        lemmas, bads = defaultdict[str, list[Lemma]](list), defaultdict[str, list[int]](list)
        about, speaking = defaultdict[str, set[str]](set), defaultdict[str, list[int]](list)
        for lemma in self._lemmas.values():
            lemmas[lemma.places[0]].append(lemma)
            about[lemma.places[0]].update(lemma.places)
            for place in lemma.places:
                speaking[place].append(lemma.holds)
        for accident, bad in self.railway.trains.accidents.items():
            bads[(places := self.near.of_accident(accident))[0]].append(bad)
            about[places[0]].update(places)
        for homes, region in self._grouped(
            {home: self.near.around(some) for home, some in about.items()}
        ):
            machines = (x.name for x in self.near.machines(region) if x.table not in _NEVER_SHOWN)
            yield Window(
                [one.holds for home in homes for one in lemmas[home]],
                [bad for home in homes for bad in bads[home]],
                sorted({x for place in region for x in speaking[place]}),
                {node for name in machines for node in self._gates[name]},
            )

    def _grouped(self, needs: dict[str, set[str]]) -> Iterator[tuple[list[str], set[str]]]:
        """Each window takes in the neighbours that need little more than it already sees."""
        left = dict.fromkeys(sorted(needs, key=lambda home: -len(needs[home])))
        for first in list(left):
            if first in left:
                homes, region = [], set(needs[first])
                most = max(_SECTIONS_TO_A_WINDOW, 1.25 * len(region))
                for home in (waiting := [first]):
                    if home in left and len(region | needs[home]) <= most:
                        del left[home]
                        homes.append(home)
                        region |= needs[home]
                        waiting += sorted(needs[home])
                yield homes, region
