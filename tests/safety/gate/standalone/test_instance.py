import math
import random
from dataclasses import replace

import pytest

from safety.gate.interlocking import Interlocking
from safety.gate.notation import Rule
from safety.gate.standalone import Fleet, Standalone, Stored, free_machine, given, standalones
from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, TableError

pushed, bolted, is_open = Fact("pushed"), Fact("bolted"), Fact("is_open")
DOOR = free_machine(
    Table(
        name="door",
        purpose="Opens for a time, whatever the bolt says.",
        inputs=[pushed, bolted],
        outputs=[is_open],
        states=[State("shut"), State("open", energises=[is_open], timer="hold", restart_as="open")],
        in_service="shut",
        rows=[
            Row("shut", "open", when=pushed, why="pushed"),
            Row("open", "shut", when=elapsed, why="time is up"),
        ],
    ),
    hold=10,
)
BOLT_HOLDS = Rule("bolt-holds", "A bolted door is shut.")
DOORS = Standalone.of([DOOR], [BOLT_HOLDS.at("door", given(bolted).implies(~DOOR[is_open]))])


def test_instances_of_one_fleet_keep_their_own_states_and_timers():
    fleet = Fleet(DOORS, {"hold": 5})
    first, second = fleet.start(), fleet.start()
    first.advance(0, {}, once=[pushed])
    second.advance(3, {}, once=[pushed])
    assert [move.row.why for move in first.advance(5, {})] == ["time is up"]
    assert second.advance(5, {}) == []
    assert (first.state, first.next_deadline_s) == ("shut", math.inf)
    assert (second.state, second.next_deadline_s, second[DOOR[is_open]]) == ("open", 8, True)


def test_a_restart_resumes_the_latch_with_its_deadline():
    door = Fleet(DOORS).start()
    door.advance(100, {}, once=[pushed])
    again = Fleet(DOORS).start(door.stored())
    again.advance(109, {})
    assert again.state == "open"
    again.advance(110, {})
    assert again.stored() == Stored()


def test_a_latch_with_no_timer_is_stored_with_no_deadline():
    states = [State("shut"), State("open", energises=[is_open], restart_as="open")]
    rows = [
        Row("shut", "open", when=pushed, why="pushed"),
        Row("open", "shut", when=bolted, why="bolted"),
    ]
    propped = free_machine(replace(DOOR.table, states=states, rows=rows))
    door = Fleet(Standalone.of([propped], [])).start()
    door.advance(0, {}, once=[pushed])
    assert door.stored() == Stored({"door": "open"}, {})


def test_a_violation_takes_every_output_from_that_instance_alone_and_for_good():
    fleet = Fleet(DOORS)
    doors = [fleet.start() for _ in range(3)]
    for door in doors:
        door.advance(0, {}, once=[pushed])
    for door in doors[:2]:
        door.advance(1, {bolted: True})
        door.advance(2, {}, once=[pushed])
        assert door.trip == "bolt-holds/door is violated: A bolted door is shut."
    assert [door[DOOR[is_open]] for door in doors] == [False, False, True]


def test_fleets_that_share_their_steps_keep_their_own_timers(monkeypatch):
    for most in (8192, 1):
        monkeypatch.setattr("safety.gate.standalone._instance.MOST_REMEMBERED_STEPS", most)
        doors = replace(DOORS)
        quick, slow = (Fleet(doors, {"hold": hold_s}).start() for hold_s in (5, 50))
        for door in (quick, slow):
            door.advance(0, {}, once=[pushed])
            door.advance(10, {})
        assert (quick[DOOR[is_open]], slow[DOOR[is_open]]) == (False, True)


def test_a_misspelt_input_timer_or_latch_is_not_passed_over():
    door = Fleet(DOORS).start()
    door.advance(0, {Fact("pusehd"): True})
    assert "pusehd" in door.trip
    with pytest.raises(TableError, match="no timer hlod"):
        Fleet(DOORS, {"hlod": 1})
    with pytest.raises(TableError, match="cannot be resumed in ajar"):
        Fleet(DOORS).start(Stored({"door": "ajar"}))


@pytest.mark.parametrize("name", standalones())
def test_an_instance_moves_as_the_control_runner_does(name):
    standalone = standalones()[name]
    facts = [Fact(command.verb) for command in standalone.network.commands]
    instance = Fleet(standalone).start()
    reference = Interlocking(standalone.network, standalone.rules)
    chance = random.Random(1)
    now_s, levels, visited = 0.0, {}, set()
    for _ in range(1500):
        now_s += chance.choice([0.1, 1, 100])
        levels = {fact: chance.random() < 0.5 for fact in facts}
        moves = instance.advance(now_s, levels)
        if instance.trip:
            # Inputs that are free may contradict each other, and then never settle.
            assert "did not settle" in instance.trip
            instance = Fleet(standalone).start()
            reference = Interlocking(standalone.network, standalone.rules)
            continue
        held = {given(fact).name: value for fact, value in levels.items()}
        expected = []
        while taken := reference.step(now_s, held).moves:
            expected += taken
        assert moves == expected
        assert not reference.trip
        visited.add(instance.state)
    assert len(visited) > 1
