"""Every table that differs from a given one by one slip of the pen."""

from dataclasses import dataclass, replace

from statemachines.notation.guards import ALWAYS, And, Fact, Junction, Not, all_of, any_of


@dataclass(frozen=True)
class Mutant:
    original: object
    change: str
    state: str
    """It behaves as the original does until a machine is in this state."""
    fields: dict

    @property
    def name(self):
        return f"{self.original.name}: {self.change}"

    def table(self):
        """Raises TableError if the notation refuses it."""
        return replace(self.original, **self.fields)


def mutants_of(table):
    for place, row in enumerate(table.rows):
        called = f"{row.source} -> {row.target} when {row.when}"
        for change, instead in _row_changes(table, row):
            rows = [*table.rows[:place], *instead, *table.rows[place + 1 :]]
            yield Mutant(table, f"{called}: {change}", row.source, {"rows": rows})
    for state in table.states:
        for output in table.outputs:
            if output not in state.energises:
                more = replace(state, energises=[*state.energises, output])
                states = [more if other is state else other for other in table.states]
                change = f"{state.name}: energise {output}"
                yield Mutant(table, change, state.name, {"states": states})


def with_table(network, original, table):
    """The network with `table` wherever it had `original`."""
    machines = [replace(m, table=table) if m.table is original else m for m in network.machines]
    return replace(network, machines=machines)


def _row_changes(table, row):
    yield "drop the row", []
    for target in table.state:
        if target != row.target:
            yield f"retarget to {target}", [replace(row, target=target)]
    if isinstance(row.when, Fact | Not):
        yield f"drop {row.when}", [replace(row, when=ALWAYS)]
    for change, guard in _guard_changes(row.when):
        yield change, [replace(row, when=guard)]


def _guard_changes(guard):
    if not isinstance(guard, Junction):
        yield f"negate {guard}", ~guard
        return
    join = all_of if isinstance(guard, And) else any_of
    for place, term in enumerate(guard.terms):
        before, after = guard.terms[:place], guard.terms[place + 1 :]
        yield f"drop {term}", join((*before, *after))
        for change, changed in _guard_changes(term):
            yield change, join((*before, changed, *after))
