"""Asks the solver whether other wiring of the same machines could ever act otherwise.

Both wirings are read in each step of the original. If no step that it can reach has them take
different rows, or give different coils or alarms, then by induction they run alike.
"""

import math
from collections import defaultdict

from safety.proof.circuit.encoding import Model
from safety.proof.circuit.graph import FALSE, TRUE
from safety.proof.solver.induction import Induction
from safety.proof.solver.one_step import never_true
from statemachines.notation.guards import elapsed


class Shadowed(Model):
    def __init__(self, original, mutated, rules):
        self._differences = []
        comparable = _outline(original) == _outline(mutated)
        self._shadows = mutated.machine if comparable else original.machine
        super().__init__(original, rules)
        for name, guard in mutated.derived.items() if comparable else ():
            self._compare(self.literals[name], self.literal(guard))
        self.differs = self.circuit.any_of(self._differences) if comparable else TRUE

    def never_differs(self):
        """The site's invariants serve as lemmas, where one step proves them."""
        kinds, possible = defaultdict(list), {}
        if self.differs in never_true(self.circuit, [[self.differs]], math.inf):
            return True
        for goal in self.goals:
            kinds[goal.invariant.rule].append(goal.broken)
        if self.differs in never_true(self.circuit, [*kinds.values(), [self.differs]], math.inf):
            return True
        Induction(self.circuit, math.inf, {}).decide([self.differs], possible)
        return not possible[self.differs]

    def _step(self, machine, resumed):
        if (shadow := self._shadows[machine.name]).inputs != machine.inputs:
            for pair in zip(
                self._taken(machine, resumed), self._taken(shadow, resumed), strict=True
            ):
                self._compare(*pair)
        super()._step(machine, resumed)

    def _taken(self, machine, resumed):
        told = {fact.name: self.literal(guard) for fact, guard in machine.inputs.items()}
        told[elapsed.name] = self.run_out.get(machine.name, FALSE)
        for state, rows in machine.table.rows_from.items():
            waiting = resumed[state]
            for row in rows:
                holds = self._compile(row.when, told.__getitem__)
                yield self.circuit.both(waiting, holds)
                waiting = self.circuit.both(waiting, holds ^ 1)

    def _compare(self, one, other):
        self._differences.append(self.circuit.same(one, other) ^ 1)


def _outline(network):
    """All but the guards."""
    machines = [{**vars(machine), "inputs": None} for machine in network.machines]
    rest = network.panels, network.contacts, set(network.commands), set(network.coils)
    return machines, network.alarms, rest
