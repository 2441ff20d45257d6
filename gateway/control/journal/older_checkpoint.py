"""Finds where today's tables can take up a run of older ones whose start has been pruned.

An older checkpoint lacks the machines that were added since, and what they would have remembered of
the trains. With no train about and no timer running there is nothing to remember, so the record is
followed from the checkpoint to the first such moment.
"""

from collections import defaultdict
from collections.abc import Sequence

from gateway.control.journal.entries import Entry, Kind, inputs_of
from safety.gate.interlocking import Interlocking, Snapshot
from safety.gate.notation import Invariants
from statemachines.machines.inputs import section
from statemachines.machines.level_crossing import approach, passage
from statemachines.machines.station import overlap, route, sub_route
from statemachines.notation import facts
from statemachines.notation.network import Network
from statemachines.runner.runner import Runner, RunnerSnapshot

_AT_REST = {
    module.TABLE.name: module.TABLE.in_service
    for module in (section, approach, passage, route, sub_route, overlap)
}
# Longer than any timer, so that a machine which was added since has come to rest as well.
_SETTLING_S = 86_400


class OlderState:
    def __init__(self, network: Network, checkpoint: RunnerSnapshot) -> None:
        self._network, self._states = network, dict(checkpoint.states)
        self._lasting = set(network.input_facts) - {c.fact.name for c in network.commands}
        self._inputs = dict.fromkeys(self._lasting.intersection(checkpoint.high), True)
        self._timing = set(checkpoint.deadlines_s)

    def follow(self, event: Sequence[Entry]) -> None:
        self._inputs |= {name: on for name, on in inputs_of(event).items() if name in self._lasting}
        for entry in (entry for entry in event if entry.kind is Kind.TRANSITION):
            state = self._states[entry.subject] = entry.value.rpartition(" -> ")[2]
            machine = self._network.machine.get(entry.subject)
            self._timing.discard(entry.subject)
            if machine and machine.table.state[state].timer:
                self._timing.add(entry.subject)

    @property
    def at_rest(self) -> bool:
        return not self._timing and all(
            _AT_REST.get(name.partition("/")[0], state) == state
            for name, state in self._states.items()
        )

    def taken_up(self, now_s: float) -> Interlocking:
        """Without the gate, whose memory cannot be made up. It alters no output unless it trips."""
        network = self._network
        runner = Runner(network, {n: s for n, s in self._states.items() if n in network.machine})
        values = defaultdict(bool, self._inputs | runner.resting_outputs())
        values |= {n: values[now] for n in network.read_facts if (now := facts.remembered(n))}
        values |= {name: guard.holds(values) for name, guard in network.derived.items()}
        high = [name for name, on in values.items() if on]
        interlocking = Interlocking(network, Invariants())
        interlocking.resume(Snapshot(RunnerSnapshot(runner.states(), {}, high), []))
        interlocking.advance(now_s - _SETTLING_S)
        while interlocking.next_deadline_s < now_s:
            interlocking.advance(interlocking.next_deadline_s)
        return interlocking
