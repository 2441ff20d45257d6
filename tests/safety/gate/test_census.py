"""The census of train numbers, given readings and berths by hand, on the example line."""

from functools import cache

import pytest

from gateway.services.plans.describer.track.joints import Joints
from safety.gate.census import Census, Message, neighbours
from specs.examples import DEMO_SITE
from specs.site_file import load_site
from statemachines.wiring.station.locks import Locks
from tests import scenarios

LOST, DOUBLED, MOVED = "number-never-lost", "number-never-doubled", "number-moves-with-a-train"


@cache
def site():
    return load_site(DEMO_SITE)


class Count:
    """E01 has been put into A-1. West to east lie west, A-w, A-1 or A-2, A-e, orch-w and orch."""

    def __init__(self, *before):
        self.census = Census(site(), {}, {})
        for occupied in ("", *before):
            self.read(occupied)
        self.read(" ".join(["A-1", *before[-1:]]))
        self.tell({"A-1": "E01"}, "E01", entered="A-1")

    def read(self, *moments):
        for moment in moments:
            reads = {n.strip("?"): "unknown" if "?" in n else "occupied" for n in moment.split()}
            self.census.read(dict.fromkeys(site().sections, "clear") | reads)

    def show(self, berths, ended=(), now_s=0):
        self.census.count(berths, ended, now_s)
        return self.doubts

    def tell(self, berths, description, left=None, entered=None, ended=()):
        self.census.count(berths, ended, 0, Message(description, left, entered))
        return self.doubts

    @property
    def doubts(self):
        return {number: one.why.partition(" ")[0] for number, one in self.census.doubts.items()}


@pytest.mark.parametrize(
    ("moments", "berth", "doubts"),
    [
        (["A-1 A-e"], "A-e", {}),
        (["A-1 A-e", "A-1 A-e", "A-e orch-w", "orch-w orch", "orch"], "orch", {}),
        (["", "orch-w"], "orch-w", {}),
        (["A-1? A-e? orch-w? orch?", "orch"], "orch", {}),
        (["A-1"], "A-e", {"E01": MOVED}),
        (["A-1 A-e?"], "A-e", {"E01": MOVED}),
        (["", "orch"], "orch", {"E01": MOVED}),
        (["A-1 moor"], "moor", {"E01": MOVED}),
    ],
    ids=["next", "far", "one dead", "unseen", "clear", "unknown", "two dead", "another train"],
)
def test_a_number_moves_only_where_its_train_could_have(moments, berth, doubts):
    count = Count()
    count.read(*moments)
    assert count.show({berth: "E01"}) == doubts


def test_a_standing_train_s_number_does_not_go_to_one_that_stood_there_first():
    assert Count("orch-w").show({"orch-w": "E01"}) == {"E01": MOVED}


@pytest.mark.parametrize(("then", "doubts"), [("A-1", {}), ("", {}), ("A-e", {"E01": MOVED})])
def test_a_step_is_taken_back_unless_that_leaves_its_train_for_clear_track(then, doubts):
    count = Count()
    count.read("A-1 A-e")
    count.show({"A-e": "E01"})
    count.read(then)
    assert count.show({"A-1": "E01"}) == doubts


def test_a_number_does_not_go_back_to_where_its_train_was_long_ago():
    count = Count()
    for berth in ("A-e", "orch-w", "orch", "orch-e"):
        count.read(berth)
        assert count.show({berth: "E01"}) == {}
    count.read("")
    assert count.show({"A-1": "E01"}) == {"E01": MOVED}


def test_joined_numbers_go_wherever_either_has_been():
    count = Count()
    count.read("A-1 A-e orch-w")
    count.tell({"A-1": "E01", "orch-w": "E02"}, "E02", entered="orch-w")
    count.read("A-1")
    assert count.show({"A-1": "E01 + E02"}) == {}


@pytest.mark.parametrize(
    ("berths", "ended", "doubts"),
    [
        ({}, ["E01"], {}),
        ({}, [], {"E01": LOST}),
        ({"A-1": "E02"}, ["E01"], {"E02": DOUBLED}),
        ({"A-1": "E01", "A-e": "E01"}, [], {"E01": DOUBLED}),
        ({"A-1": "E01", "A-e": "E01 + E02"}, [], {"E01": DOUBLED, "E02": DOUBLED}),
    ],
)
def test_a_number_ends_only_with_a_reason_and_comes_only_by_a_message(berths, ended, doubts):
    count = Count()
    count.read("A-1 A-e")
    assert count.show(berths, ended) == doubts


def test_a_message_that_is_not_carried_out_is_a_lost_number():
    assert Count().tell({"A-1": "E01"}, "E02", entered="A-e") == {"E02": LOST}


@pytest.mark.parametrize(
    ("berths", "told", "doubts"),
    [
        ({"A-1": "E01"}, ("E01", None, "A-1"), {}),
        ({}, ("", "A-1"), {}),
        ({}, ("E01", "moor"), {}),
        ({}, ("E02", "moor"), {"E01": LOST}),
    ],
)
def test_the_doubt_of_a_lost_number_ends_by_a_message_about_it(berths, told, doubts):
    count = Count()
    count.show({})
    assert count.tell(berths, *told) == doubts


def test_only_the_doubt_of_a_number_that_is_in_no_berth_ends_with_time():
    count, patience_s = Count(), site().plan.patience_s
    assert count.show({"A-1": "E02"}, now_s=5) == {"E01": LOST, "E02": DOUBLED}
    assert count.show({"A-1": "E02"}, now_s=5 + patience_s) == {"E01": LOST, "E02": DOUBLED}
    assert count.show({"A-1": "E02"}, now_s=6 + patience_s) == {"E02": DOUBLED}
    assert count.show({}, ["E02"]) == {}


@pytest.mark.parametrize(
    ("berth", "lets"), [("A-1", True), ("A-e", True), ("west", True), ("moor", False)]
)
def test_a_route_is_set_only_from_where_its_train_could_be(berth, lets):
    count = Count()
    count.read("A-1 A-e moor")
    assert count.census.lets_route("E01", berth, 0) == lets
    assert count.census.lets_route("E01", "A-1", 0) == lets


def test_after_a_restart_a_number_may_go_back_along_its_stored_way():
    census = Census(site(), {"A-e": "E01"}, {"A-e": ("A-1", "A-e")})
    census.read(dict.fromkeys(site().sections, "clear"))
    census.count({"A-1": "E01"}, (), 0)
    assert not census.doubts


def test_it_knows_every_joint_that_the_describer_does():
    for one in (site(), *(one for one, _ in scenarios.by_site())):
        joints, beside = Joints(Locks(one)), neighbours(one)
        for name in one.sections:
            assert joints.onward(None, name) - {name} <= beside[name], (one.name, name)
