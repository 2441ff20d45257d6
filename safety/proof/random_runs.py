"""Thousands of seeded runs at once. They prove nothing, but find a deep fault far sooner."""

import random
from collections.abc import Collection, Iterator
from functools import reduce
from operator import and_

from safety.proof.circuit.encoding import Model
from safety.proof.circuit.graph import Circuit
from safety.proof.circuit.lanes import Lanes
from safety.proof.usefulness import resting_zeros

RUNS, STEPS = 4096, 48


class RandomRuns:
    def __init__(self, model: Model, deadline: float) -> None:
        self._stimuli = list(_steps(model, deadline))

    def raised(self, circuit: Circuit, literals: Collection[int]) -> set[int]:
        """Those that some run makes true. The circuit must have the model's inputs."""
        lanes, found = Lanes(circuit, RUNS), set[int]()
        for stimulus in self._stimuli:
            lanes.step(stimulus)
            found.update(literal for literal in literals if lanes[literal])
        return found


def _steps(model: Model, deadline: float) -> Iterator[dict[int, int]]:
    """Contacts stray from their resting values and come back; faults are rare."""
    rng, inputs = random.Random(1), model.inputs

    def one_in(power_of_two: int) -> int:
        return reduce(and_, (rng.getrandbits(RUNS) for _ in range(power_of_two)))

    resting, everywhere = resting_zeros(model, deadline), (1 << RUNS) - 1
    # Half the runs are calm, with few contacts and commands in play, so that they get far.
    calm = one_in(1)
    restless = {zero: one_in(1) & ~calm | one_in(3) & calm for zero in inputs.zero.values()}
    favoured = {command: one_in(3) & calm for command in inputs.given.values()}
    astray = dict.fromkeys(restless, 0)
    rarity = len(inputs.faults()).bit_length() + 4
    for _ in range(STEPS):
        astray = {
            zero: runs & ~one_in(2) | one_in(3) & restless[zero] for zero, runs in astray.items()
        }
        yield {
            **{
                zero: runs ^ everywhere if zero in resting else runs
                for zero, runs in astray.items()
            },
            **{fault: one_in(rarity) for fault in inputs.faults()},
            **{command: one_in(5) & ~calm | one_in(2) & runs for command, runs in favoured.items()},
            **{timer: everywhere ^ one_in(2) for timer in inputs.elapsed.values()},
            inputs.restart: one_in(6),
            inputs.damaged: one_in(2),
        }
