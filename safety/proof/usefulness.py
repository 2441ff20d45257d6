"""Shows that a proof is not empty. A site that energised nothing would keep every invariant."""

from collections.abc import Collection, Hashable

from safety.notation import Rule
from safety.proof.cone import Cone
from safety.proof.encoding import Model
from safety.proof.lanes import Lanes
from safety.proof.sat import Solver
from safety.proof.witness import Setting, shortest_runs
from statemachines.network import Machine

CAN_ENERGISE = Rule("can-energise", "Some run from power-on energises this output.")
RETURNS_TO_SERVICE = Rule(
    "returns-to-service",
    "From every state of this machine, as it is wired, good inputs and an operator's commands "
    "lead back to service.",
)

# Neither limit can hide anything: what is not found within them goes to the full search.
_STEPS_TO_SERVICE = 20
_STEPS_FROM_SERVICE = 16

WaysBack = dict[Hashable, frozenset[int]]
"""Answers already found, by the exact question."""


def seen_true(model: Model, targets: Collection[int], deadline: float) -> set[int]:
    """The targets that are met on the way into service, or soon after with good inputs."""
    resting = resting_inputs(model, deadline) | set(model.inputs.elapsed.values())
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


def dead_ends(model: Model, machine: Machine, known: WaysBack, deadline: float) -> list[str]:
    """The states from which no rows that good inputs can take lead back to service."""
    circuit, states = model.circuit, model.states[machine.name]
    latches = list(states.values())
    visible = {circuit.machine_of[latches[0] >> 1]}
    cone = Cone(circuit, [*latches, *map(circuit.next, latches)], visible)
    good = tuple(cone.inner(fault) ^ 1 for fault in model.inputs.faults() if fault in cone)
    home = list(states).index(machine.table.in_service)
    question = cone.circuit.shape(), cone.roots, good, home
    if question not in known:
        known[question] = _leading_to(home, cone, good, deadline)
    return [name for number, name in enumerate(states) if number not in known[question]]


def _leading_to(home: int, cone: Cone, good: tuple[int, ...], deadline: float) -> frozenset[int]:
    count = len(cone.roots) // 2
    now, then = cone.roots[:count], cone.roots[count:]
    circuit = cone.circuit.copy()
    solver = Solver(circuit, deadline)
    solver.add_all([*circuit.one_state_each(), *((literal,) for literal in good)])
    back = {home}
    while len(back) < count:
        outside = [number for number in range(count) if number not in back]
        enters = circuit.any_of(then[number] for number in back)
        if not solver.possible([enters, *(now[number] ^ 1 for number in back)]):
            break
        held = solver.example(now[number] >> 1 for number in outside)
        back.update(number for number in outside if now[number] in held)
    return frozenset(back)


def resting_inputs(model: Model, deadline: float) -> frozenset[int]:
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
