"""What a scenario asks of each table, so that it is played only for mutants that answer otherwise.

This only saves time. A scenario that is wrongly left out can let a mutant survive, never die.
"""

from collections import defaultdict
from unittest.mock import patch

from statemachines.notation.guards import elapsed
from statemachines.runner.stepper import Stepper


def footprint(play):
    """By table and state, each set of inputs that a machine meets while `play` runs."""
    met = defaultdict(set)

    class Noting(Stepper):
        def __init__(self, table):
            super().__init__(table)
            self.table, self.inputs = table, [fact.name for fact in (*table.inputs, elapsed)]

        def take(self, state, facts):
            met[self.table, state].add(frozenset(name for name in self.inputs if facts[name]))
            if row := super().take(state, facts):
                met.setdefault((self.table, row.target), set())
            return row

    with patch("statemachines.runner.runner.Stepper", Noting):
        play()
    return dict(met)


def strays(footprint, original, table, state):
    """Whether `table`, which differs from the original only in that state, would act otherwise."""
    if (met := footprint.get((original, state))) is None:
        return False
    return table.state[state] != original.state[state] or any(
        _target(table, state, high) != _target(original, state, high) for high in met
    )


def _target(table, state, high):
    values = defaultdict(bool, dict.fromkeys(high, True))
    return next((row.target for row in table.rows_from[state] if row.when.holds(values)), None)
