from dataclasses import replace

import pytest

from safety.gate.standalone import Standalone
from safety.gate.standalone.terminal import STANDALONE
from safety.proof.prover import prove
from statemachines.machines.emergency import stop_signal as told
from statemachines.machines.emergency import terminal as t
from statemachines.machines.emergency import terminal_lockout as lockout
from statemachines.notation.guards import ALWAYS, NEVER, elapsed
from statemachines.notation.table import Row


def unproved(machines):
    network = Standalone.of(machines, []).network
    network = replace(network, commands=STANDALONE.network.commands)
    return {result.rule.id for result in prove(network, STANDALONE.rules) if not result.proved}


def with_rows(table, change):
    return [
        replace(m, table=replace(table, rows=change(table.rows))) if m.table is table else m
        for m in STANDALONE.network.machines
    ]


def ignoring(fact, value):
    def blind(row):
        return replace(row, when=row.when.substitute(lambda f: value if f == fact else f))

    return with_rows(t.TABLE, lambda rows: [blind(row) for row in rows])


def adding(source, target, when, table=t.TABLE):
    return with_rows(table, lambda rows: [Row(source, target, when=when, why="a slip"), *rows])


def test_every_invariant_is_proved():
    assert unproved(STANDALONE.network.machines) == set()


@pytest.mark.parametrize(
    ("machines", "rule"),
    [
        (ignoring(t.in_zone, ALWAYS), "notifies-only-in-zone"),
        (ignoring(t.expired, NEVER), "notifies-only-registered"),
        (ignoring(t.revoked, NEVER), "notifies-only-registered"),
        (ignoring(t.locked_out, NEVER), "notifies-not-locked-out"),
        (adding(t.APPROACHING, t.NOTIFYING, t.pressed & t.may_press), "notifies-only-from-button"),
        (adding(t.INSIDE, t.APPROACHING, t.pressed & t.stuck), "press-is-taken"),
        (adding(t.INSIDE, t.SEARCHING, ~t.in_contact), "silence-keeps-button"),
        (adding(t.NOTIFYING, t.SEARCHING, ~t.in_zone), "notification-seen-through"),
        (adding(t.NOTIFYING, t.STOPPED, t.expired), "notification-seen-through"),
        (adding(t.NOTIFYING, t.COMPLETED, t.gave_up), "completed-means-confirmed"),
        (
            adding(lockout.FREE, lockout.LOCKED, lockout.timed, lockout.TABLE),
            "lockout-follows-completion",
        ),
        (adding(lockout.LOCKED, lockout.FREE, elapsed, lockout.TABLE), "lockout-holds"),
        (adding(told.OFF, told.ON, told.signalling, told.TABLE), "stop-signal-told-truly"),
        (adding(told.ON, told.OFF, ~told.signalling, told.TABLE), "stop-signal-told-truly"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_in_the_table_is_caught_by_the_rule_that_it_breaks(machines, rule):
    assert rule in unproved(machines)
