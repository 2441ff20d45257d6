"""Shows that a proof is not empty. A site that energised nothing would keep every invariant."""

from collections.abc import Collection

from safety.gate.notation import Rule
from safety.proof.circuit.encoding import Model
from safety.proof.circuit.lanes import Lanes
from safety.proof.solver.sat import Solver
from safety.proof.solver.witness import Setting, shortest_runs
from statemachines.notation.network import Machine

CAN_ENERGISE = Rule("can-energise", "Some run from power-on energises this output.")
RETURNS_TO_SERVICE = Rule(
    "returns-to-service",
    "From every state of this machine, as it is wired, good inputs and an operator's commands "
    "lead back to service.",
)

# Neither limit can hide anything: what is not found within them goes to the full search.
_STEPS_TO_SERVICE = 20
_STEPS_FROM_SERVICE = 16


def seen_true(model: Model, targets: Collection[int], deadline: float) -> set[int]:
    """The targets that are met on the way into service, or soon after with good inputs."""
    if not targets:
        return set()
    resting = resting_zeros(model, deadline) | set(model.inputs.elapsed.values())
    lanes, state = Lanes(model.circuit, 1), None
    seen: set[int] = set()
    for _ in range(_STEPS_TO_SERVICE):
        lanes.step(dict.fromkeys(resting, 1))
        seen.update(target for target in targets if lanes[target])
        if state == (state := lanes.state()):
            break
    setting = Setting(
        start=lanes.state(),
        usually_high=resting,
        never_high=frozenset(model.inputs.faults()),
        most_steps=_STEPS_FROM_SERVICE,
    )
    unseen = (target for target in targets if target not in seen)
    return seen.union(shortest_runs(model.circuit, unseen, setting, deadline))


def dead_ends(model: Model, machine: Machine, deadline: float) -> list[str]:
    """The states from which no rows that good inputs can take lead back to service."""
    circuit, states = model.circuit, model.states[machine.name]
    own, back = circuit.machine_of[next(iter(states.values())) >> 1], {machine.table.in_service}
    ways = [(row, taken) for row, taken in model.taken[machine.name] if row.source not in back]
    solver = Solver(circuit, deadline, lambda node: circuit.machine_of.get(node, own) != own)
    solver.load(taken for _, taken in ways)
    good = ((fault ^ 1,) for fault in model.inputs.faults() if fault in solver)
    solver.add_all([*circuit.one_state(own), *good])
    while way := next((way for way in ways if way[0].target in back), None):
        ways.remove(way)
        row, taken = way
        if row.source not in back and solver.possible([taken]):
            back.add(row.source)
    return [name for name in states if name not in back]


def resting_zeros(model: Model, deadline: float) -> frozenset[int]:
    """The contacts that read 0 while as many machines as possible rest in service."""
    circuit, inputs = model.circuit, model.inputs
    solver = Solver(circuit, deadline)
    solver.add_all(circuit.one_state_each())
    quiet = [literal ^ 1 for literal in (*inputs.faults(), *inputs.given.values())]
    homes = [model.states[m.name][m.table.in_service] for m in model.network.machines]
    solver.load(inputs.zero.values())
    solver.most_of([*homes, *map(circuit.next, homes)], quiet)
    found = solver.example(literal >> 1 for literal in inputs.zero.values())
    return frozenset(literal for literal in found if not literal & 1)
