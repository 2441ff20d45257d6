import math
from dataclasses import replace

from safety.gate.interlocking import Interlocking, Outcome
from safety.gate.invariants import invariants_for
from safety.gate.notation import History, Invariants, Rule, history_fact
from statemachines.notation.facts import was
from statemachines.notation.guards import ALWAYS
from statemachines.notation.table import Row
from statemachines.wiring import network_for
from tests.support.sites import crossings, toy

EXCLUSIVE = Rule("exclusive", "Only one holds the track.").at(
    "track", ~(toy.HELD["one"] & toy.HELD["two"])
)
RULES = Invariants([EXCLUSIVE])


def test_outputs_and_alarms_are_reported_as_they_change():
    box = Interlocking(toy.network(), RULES)
    assert box.advance(0, toy.asking("one")).coils == {toy.LAMP: True}
    assert box.advance(1).coils == {}
    assert box.advance(10).coils == {toy.LAMP: False}
    assert box.advance(11, toy.asking("two")).alarms == {toy.BUSY: True}
    assert box.advance(21).alarms == {toy.BUSY: False}


def test_a_violation_never_reaches_a_coil():
    box = Interlocking(toy.network(interlocked=False), RULES)
    outcome = box.advance(0, toy.asking("one", "two"))
    assert outcome.trip == "exclusive/track is violated: Only one holds the track."
    assert (outcome.coils, box.coils) == ({}, {toy.LAMP: False})


def test_a_violation_drops_what_was_on_and_nothing_comes_back():
    box = Interlocking(toy.network(interlocked=False), RULES)
    box.advance(0, toy.asking("one"))
    assert box.step(1, toy.asking("two")).coils == {toy.LAMP: False}
    assert box.advance(50, toy.asking("one")).coils == {}
    assert box.next_deadline_s == math.inf


def test_an_exception_in_a_step_drops_everything():
    box = Interlocking(toy.network(), RULES)
    box.advance(0, toy.asking("one"))
    outcome = box.advance(1, {"no such signal": True})
    assert outcome.trip.startswith("the step failed: KeyError")
    assert outcome.coils == {toy.LAMP: False}


def test_machines_that_never_settle_trip_the_gate():
    rows = [
        Row("idle", "holding", when=ALWAYS, why=""),
        Row("holding", "idle", when=ALWAYS, why=""),
    ]
    network = toy.network()
    machines = [replace(m, table=replace(toy.CLAIM, rows=rows)) for m in network.machines]
    box = Interlocking(replace(network, machines=machines), Invariants())
    assert "did not settle in 100 steps" in box.advance(0).trip


def remembering():
    ever = history_fact("ever", "one")
    history = History(ever, toy.HELD["one"] | was(ever), starts_as=toy.HELD["one"])
    rule = Rule("never-after", "Two never follows one.")
    return Invariants.of([history, rule.at("track", ever.implies(~toy.HELD["two"]))])


def test_the_gate_keeps_a_history_of_its_own_also_through_a_snapshot():
    box, resumed = (Interlocking(toy.network(), remembering()) for _ in range(2))
    box.advance(0, toy.asking("one"))
    assert box.advance(10).trip is None
    resumed.resume(box.snapshot())
    assert "never-after" in box.advance(11, toy.asking("two")).trip
    assert "never-after" in resumed.advance(11, toy.asking("two")).trip


def test_a_history_starts_from_the_restored_latches():
    box = Interlocking(toy.network(), remembering(), {"one": "holding"})
    assert "never-after" in box.step(0, toy.asking("two"), elapsed=["one"]).trip


def test_a_site_starts_with_every_coil_off():
    box = Interlocking(network_for(full := crossings.site("full")), invariants_for(full))
    assert box.advance(0).coils == {}
    assert len(box.coils) == 8
    assert not any(box.coils.values())


def test_an_invariant_that_only_histories_break_is_reported_once_in_that_step():
    first, second = history_fact("first", "one"), history_fact("second", "one")
    histories = [History(fact, toy.HELD["one"]) for fact in (first, second)]
    never = Rule("never", "One never holds.").at("track", ~first & ~second)
    box = Interlocking(toy.network(), Invariants([never], histories))
    assert box.advance(0).trip is None
    assert box.step(1, toy.asking("one")).trip == "never/track is violated: One never holds."


def test_the_first_reason_for_a_trip_stands_and_no_machine_moves_after_it():
    box = Interlocking(toy.network(), RULES)
    box.advance(0, toy.asking("one"))
    assert box.next_deadline_s == 10
    box.drop_everything("the first")
    box.drop_everything("the second")
    assert (box.trip, box.coils) == ("the first", {toy.LAMP: False})
    assert box.advance(20, toy.asking("two")) == Outcome()


def test_an_event_gives_its_moves_also_when_it_trips():
    box = Interlocking(toy.network(interlocked=False), RULES)
    assert [move.machine for move in box.advance(0, toy.asking("one")).moves] == ["one"]
    assert [move.machine for move in box.advance(1, toy.asking("two")).moves] == ["two"]
    assert box.trip


def holding_for(seconds):
    network = toy.network()
    machines = [replace(machine, timers_s={"hold": seconds}) for machine in network.machines]
    return Interlocking(replace(network, machines=machines), RULES)


def test_a_step_is_one_step_but_an_event_settles_and_shows_no_coil_that_came_and_went():
    assert holding_for(0).step(0, toy.asking("one")).coils == {toy.LAMP: True}
    outcome = holding_for(0).advance(0, toy.asking("one"))
    assert (len(outcome.moves), outcome.coils) == (2, {})


def test_an_alarm_stands_until_its_cause_ends():
    box = Interlocking(toy.network(), RULES)
    box.advance(0, toy.asking("two"))
    assert list(box.alarms) == [toy.BUSY]
    box.advance(10)
    assert list(box.alarms) == []


def test_a_snapshot_brings_back_the_coils_and_the_timers():
    box, resumed = holding_for(10), holding_for(10)
    box.advance(3, toy.asking("one"))
    resumed.resume(box.snapshot())
    assert (resumed.coils, resumed.next_deadline_s) == ({toy.LAMP: True}, 13)
