"""No number is lost, doubled or moved without a train, judged by where trains really are."""

import random
from collections import defaultdict
from dataclasses import replace

import pytest

from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.describer.following.heads import Heads
from gateway.services.plans.describer.following.roll import Roll
from gateway.services.plans.describer.following.trains import Trains
from gateway.services.plans.describer.track.joints import Joints
from safety.gate.notation import Invariants
from safety.gate.standalone.describer import head_step, number_berth, proved_way, train_number
from statemachines.machines.plans import head_step as head
from statemachines.machines.plans import number_berth as berth
from statemachines.machines.plans import proved_way as way
from statemachines.machines.plans import train_number as number
from statemachines.notation.table import Row
from tests.gateway.services.plans.describer.days import day, locks, replayed, shown
from tests.gateway.services.plans.test_false_detection import at_alder
from tests.mutation.mutants import with_table
from tests.support.described_terminus import example as terminus

pytestmark = pytest.mark.logic

SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 40))]
# A section counts as occupied for `clear_confirm` after its train has gone.
LAG_S = 8


def accounted_for(describer, given):
    """Each number that was given is in one berth, or has one recorded end."""
    found = [n for n, _ in shown(describer.berths)] + [one.number for one in describer.endings]
    return sorted(found) == sorted(given)


@pytest.mark.parametrize("restart_every", [None, 97])
@pytest.mark.parametrize("seed", SEEDS)
def test_with_sound_detection_each_number_is_always_with_its_own_train(seed, restart_every):
    # After a restart, the section ahead is watched for that long again.
    last_on_s, lag_s = defaultdict(float), LAG_S * (2 if restart_every else 1)
    for moment, describer, given in replayed(day(seed, False), restart_every):
        last_on_s |= {(n, name): moment.now_s for n, on in moment.truth.items() for name in on}
        routed = describer.for_routing(moment.now_s)[0]
        for place in (*shown(describer.berths), *shown(routed)):
            assert moment.now_s - last_on_s[place] <= lag_s, (moment.now_s, place)
        assert accounted_for(describer, given)
        assert not any(one.number in moment.truth for one in describer.endings)
        assert not describer.doubts
    assert len(given) > 1
    assert describer.endings


@pytest.mark.parametrize("seed", SEEDS)
def test_with_faulty_detection_each_number_is_kept_and_ends_up_with_its_own_train(seed):
    moments, was_on = day(seed, True), defaultdict(set)
    for moment, describer, given in replayed(moments):
        describer.for_routing(moment.now_s)
        assert accounted_for(describer, given)
        assert not describer.doubts
        for name, on in moment.truth.items():
            was_on[name] = on or was_on[name]
        for ending in (one for one in describer.endings if one.number in moment.truth):
            # A lost shunt in the last section on the way out looks just like leaving.
            assert was_on[ending.number] == {ending.berth} <= {"west", "east"}
    lately = [moment.truth for moment in moments if moment.now_s >= moments[-1].now_s - LAG_S]
    for name, place in shown(describer.berths):
        assert any(place in truth.get(name, ()) for truth in lately)
    assert given


def nonsense(chance, site_locks):
    """Yields states that no train need have caused, though occupancy tends to spread."""
    joints, names = Joints(site_locks), list(site_locks.site.sections)[:10]
    reads = dict.fromkeys(site_locks.site.sections, "clear")
    locked = dict.fromkeys(site_locks.names.values(), "free")
    routes = [name for name, spec in site_locks.routes.items() if spec.sections[0] in names]
    after = {"clearing": "clear", "returning": "clear", "unknown": "returning"}
    while True:
        reads = {
            n: after.get(now, now) if chance.random() < 0.6 else now for n, now in reads.items()
        }
        occupied = [name for name in names if reads[name] == "occupied"]
        near, luck = chance.choice(occupied or names), chance.random()
        if luck < 0.45:
            reads[chance.choice(sorted(joints.onward(None, near)))] = "occupied"
        elif luck < 0.85:
            reads[near] = "clearing" if occupied and luck < 0.82 else "unknown"
        else:
            route, state = chance.choice(routes), chance.choice(["locked", "free"])
            parts = [f"route/{route}", *(site_locks.names[lock] for lock in site_locks.of[route])]
            locked = locked | dict.fromkeys(parts, state)
        yield locked | {f"section/{name}": now for name, now in reads.items()}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("site_locks", [locks, lambda: terminus()[3]], ids=["line", "terminus"])
def test_no_readings_and_no_messages_lose_or_double_a_number(site_locks, seed):
    chance, now_s, alive = random.Random(seed), 0, set()
    describer, readings = Describer(site_locks(), {}), nonsense(chance, site_locks())
    for _ in range(1000):
        now_s += chance.choice([0.5, 2, 4, 8, 35])
        describer.follow(states := next(readings), now_s)
        occupied = [m.removeprefix("section/") for m, now in states.items() if now == "occupied"]
        for told in (False, True):
            if told and occupied and chance.random() < 0.15:
                numbers = chance.sample("ABCDE", chance.choice([1, 1, 2]))
                left = chance.choice([None, None, *describer.berths])
                describer.step(" + ".join(numbers), left, chance.choice(occupied), now_s)
                alive.update(numbers)
            while describer.endings:
                alive.remove(describer.endings.pop().number)
            assert [name for name, _ in shown(describer.berths)] == sorted(alive)
        assert all("number-moves" in doubt.why for doubt in describer.doubts.values())


def first_doubt(moments):
    """The rule that first puts a number in doubt, which must then get no route."""
    for moment, describer, _ in replayed(moments):
        routed = dict(shown(describer.for_routing(moment.now_s)[0]))
        for name, doubt in describer.doubts.items():
            assert name not in routed
            return doubt.why.partition(" ")[0].partition("/")[0]
    return None


def slip(monkeypatch, module, row, gate=True):
    one = module.STANDALONE
    table = one.network.machines[0].table
    network = with_table(one.network, table, replace(table, rows=[row, *table.rows]))
    slipped = replace(one, network=network, rules=one.rules if gate else Invariants())
    monkeypatch.setattr(module, "STANDALONE", slipped)


@pytest.mark.parametrize(
    ("module", "source", "target", "when", "rule"),
    [
        (train_number, "stays", "ended", number.no_way, "number-ends-for-a-reason"),
        (train_number, "stays", "waiting", number.no_way, "described-train-is-remembered"),
        (train_number, "stepping", "joining", number.done, "portions-keep-their-numbers"),
        (proved_way, "open", "proved", way.in_order, "step-needs-proof"),
        (head_step, "open", "straight-on", head.routed, "head-is-only-presumed"),
        (number_berth, "at-rear", "unseen", berth.head_shows, "head-is-only-presumed"),
    ],
)
def test_a_slip_in_a_table_is_stopped_by_the_gate(monkeypatch, module, source, target, when, rule):
    slip(monkeypatch, module, Row(source, target, when=when, why="a slip"))
    assert first_doubt(day(0, False)) == rule


def test_a_number_that_the_gate_would_not_let_end_is_still_there(monkeypatch):
    slip(monkeypatch, train_number, Row("stays", "ended", when=number.no_way, why="a slip"))
    *_, (_, describer, given) = replayed(day(0, False)[:200])
    assert describer.doubts.keys() == given != set()
    assert not any(one.why == "a slip" for one in describer.endings)
    assert accounted_for(describer, given)


@pytest.mark.parametrize(
    ("source", "when", "second", "rule"),
    [
        ("stays", number.described, "E01", "number-never-doubled"),
        ("stepping", number.done, "E02", "number-never-lost"),
    ],
)
def test_with_no_gate_the_census_still_sees_a_slip(monkeypatch, source, when, second, rule):
    slip(monkeypatch, train_number, Row(source, "stays", when=when, why="a slip"), gate=False)
    line = at_alder()
    line.by_hand("west")
    line.describer.step(second, None, "west", line.now_s)
    line.by_hand("west", "west A-w", "A-w A-1", "A-1")
    assert [doubt.why.partition(" ")[0] for doubt in line.describer.doubts.values()] == [rule]


def ends_unrecorded(monkeypatch):
    monkeypatch.setattr(Roll, "record", lambda *_: None)


def dropped_on_the_way(monkeypatch):
    real = Trains.berths
    monkeypatch.setattr(
        Trains, "berths", lambda t: {b: n for b, n in real(t).items() if b != "moor"}
    )


def left_behind_as_well(monkeypatch):
    real = Trains.berths
    monkeypatch.setattr(
        Trains, "berths", lambda t: {o.rear.name: o.number for o in t._roll} | real(t)
    )


def shown_ahead_of_its_train(monkeypatch):
    real = Heads._berth
    monkeypatch.setattr(Heads, "_berth", lambda *a: "orch" if real(*a) == "moor" else real(*a))


def swapped_with_another(monkeypatch):
    real = Trains.berths

    def swapped(trains):
        found = real(trains)
        return dict(zip(found, reversed(found.values()), strict=True)) if "moor" in found else found

    monkeypatch.setattr(Trains, "berths", swapped)


def routed_from_another_s_section(monkeypatch):
    real = Heads.routed_from
    monkeypatch.setattr(Heads, "routed_from", lambda *a: reversed([*real(*a)]))


@pytest.mark.parametrize(
    ("plant", "rule"),
    [
        (ends_unrecorded, "number-never-lost"),
        (dropped_on_the_way, "number-never-lost"),
        (left_behind_as_well, "number-never-doubled"),
        (shown_ahead_of_its_train, "number-moves-with-a-train"),
        (swapped_with_another, "number-moves-with-a-train"),
        (routed_from_another_s_section, "number-moves-with-a-train"),
    ],
)
def test_a_fault_planted_in_the_code_is_caught_by_the_census(monkeypatch, plant, rule):
    plant(monkeypatch)
    assert first_doubt(day(0, False)) == rule
