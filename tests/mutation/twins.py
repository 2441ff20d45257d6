"""Asks the solver whether anything outside could tell a mutated network from the original.

Both run on the same inputs. They are equivalent if every step leaves the same coils and alarms,
starts the same timers, and leaves every other machine in the same state. Comparing the timers makes
the answer hold in real time too.
"""

from safety.gate.notation import Invariants
from safety.proof.circuit.encoding import Model
from safety.proof.circuit.graph import Frame
from safety.proof.results import Trace
from safety.proof.solver.induction import Induction
from safety.proof.solver.witness import Setting, shortest_runs

SAME_STATES = "it goes through the same states, and no coil, alarm or other machine differs"
SAME_EFFECT = "its states differ, but no coil, alarm, timer or other machine ever does"


class Twins:
    """With `in_step`, the mutated machines are also held to the states of the originals."""

    def __init__(self, original, mutated, in_step):
        self._model = first = Model(original, Invariants())
        second = Model(mutated, Invariants())
        self.circuit = circuit = first.circuit
        pairs = zip(original.machines, mutated.machines, strict=True)
        apart = [b.name for a, b in pairs if a.table is not b.table and not in_step]
        own = {x >> 1: circuit.new_latch() for m in apart for x in second.states[m].values()}
        ours = zip(second.circuit.latches, circuit.latches, strict=False)
        shared = {theirs: 2 * node for theirs, node in ours if theirs not in own}
        inputs = {node: 2 * node for node in second.circuit.inputs}
        frame = Frame(second.circuit, circuit, inputs | shared | own)
        following = frame.following()
        for node, latch in own.items():
            circuit.set_next(latch, following[node])
        for name in apart:
            circuit.add_machine(frame.each(list(second.states[name].values())))
        compared = [(circuit.next(latch), following[node]) for node, latch in shared.items()]
        # An output that nothing in the network reads is there for a service to read.
        # With no panel, a service may read any.
        read = original.read_facts if original.panels else ()
        unread = [name for name in original.output_facts if name not in read]
        for name in (*original.derived, *unread):
            compared.append((first.literals[name], frame[second.literals[name]]))
        for machine in original.machines:
            for timer in machine.table.timers:
                a, b = (_starting(model, machine.name, timer) for model in (first, second))
                compared.append((circuit.any_of(a), circuit.any_of(frame.each(b))))
        self.differ = circuit.any_of(circuit.same(a, b) ^ 1 for a, b in compared)

    def equivalent(self, deadline):
        possible = {}
        Induction(self.circuit, deadline, {}).decide([self.differ], possible)
        return not possible[self.differ]

    def difference(self, deadline):
        """For twins that are not equivalent: a shortest run that shows it."""
        inputs = self._model.inputs
        setting = Setting(steady=frozenset(inputs.zero.values()))
        run = shortest_runs(self.circuit, [self.differ], setting, deadline)[self.differ]
        return Trace(self._model.network, tuple(map(inputs.stimulus, run)))


def _starting(model, name, timer):
    states = model.network.machine[name].table.state
    return [taken for row, taken in model.taken[name] if states[row.target].timer == timer]
