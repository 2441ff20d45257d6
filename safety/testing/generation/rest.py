"""What a site's inputs read when all is well, worked out from its tables."""

from safety.gate.notation import Invariants
from safety.proof.circuit.encoding import Model
from safety.proof.circuit.graph import Circuit, Frame
from safety.proof.solver.sat import Solver
from specs.site.channels import Channel
from statemachines.notation.network import Network


def resting_inputs(network: Network) -> dict[Channel, bool]:
    """Inputs under which as many machines as can be stay in service, with no alarm."""
    model, flat = Model(network, Invariants()), Circuit()
    circuit, inputs = model.circuit, model.inputs
    # Two steps, so that what the first remembers of its inputs is true in the second.
    steady = {node: flat.new_input() for node in circuit.inputs}
    first = Frame(circuit, flat, steady | {node: flat.new_input() for node in circuit.latches})
    second = Frame(circuit, flat, steady | first.following())
    solver = Solver(flat)
    for clause in circuit.one_state_each():
        solver.add(first.each(clause))
    serving = [model.states[m.name][m.table.in_service] for m in network.machines]
    wishes = [
        *(second[state] for state in serving),
        *(second[circuit.next(state)] for state in serving),
        *(second[model.literals[alarm.fact_name]] ^ 1 for alarm in network.alarms),
    ]
    zero = {channel: first[literal] for channel, literal in inputs.zero.items()}
    solver.load(list(zero.values()))
    calm = first.each([*inputs.faults(), *inputs.given.values()])
    solver.most_of([*wishes, *zero.values()], [literal ^ 1 for literal in calm])
    held = set(solver.example(literal >> 1 for literal in zero.values()))
    return {channel: literal not in held for channel, literal in zero.items()}
