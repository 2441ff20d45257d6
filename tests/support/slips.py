"""A wrong row in a standalone machine's table must fail its proof."""

from dataclasses import replace

from safety.gate.standalone import Standalone
from safety.proof.prover import prove
from statemachines.notation.table import Row


def broken_by(standalone, source, target, when):
    """The ids of the rules that fail with that row put first."""
    assert all(result.proved for result in prove(standalone.network, standalone.rules))
    machine, *others = standalone.network.machines
    rows = [Row(source, target, when=when, why="a slip"), *machine.table.rows]
    slipped = Standalone.of(
        [replace(machine, table=replace(machine.table, rows=rows)), *others], []
    )
    return {r.rule.id for r in prove(slipped.network, standalone.rules) if not r.proved}
