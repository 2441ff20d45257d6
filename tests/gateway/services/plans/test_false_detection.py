"""Train numbers on the real machines while detection lies, judged by where trains really are."""

import random
from contextlib import closing

import pytest

from gateway.demo.timetable import demo_plan
from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.route_setting import RouteSetter
from gateway.services.plans.store import Line as Kept
from gateway.services.plans.store import Plans
from gateway.services.plans.timetable import Timetable
from safety.testing.events import Cut, Restart, Restore
from statemachines.wiring.station.locks import Locks
from tests.safety.physical.test_stations import TICK_S, Line
from tests.support.services.plans import at

pytestmark = pytest.mark.logic

NOON_UTC_S = 1_772_452_800
TO_BIRCH = ("A1-A3", "A3-B1", "B1-B3")
ALDER = ("west", "A-w", "A-1", "A-2", "A-e", "orch-w", "orch", "orch-e")


class Described(Line):
    """`ghosts` read occupied and `rusty` read clear, whatever is on them."""

    def __init__(self):
        super().__init__()
        self.ghosts, self.rusty, self.now_s, self.shown = set(), set(), 0.0, []
        self.world.occupied = lambda: (self.railway.occupied() | self.ghosts) - self.rusty
        self.locks = Locks(self.site)
        self.describer = Describer(self.locks, {})
        self.run(16)

    @property
    def states(self):
        return self.model.interlocking.runner.states()

    @property
    def times(self):
        return [(one.station, one.event) for one in self.describer.sightings]

    def run(self, seconds):
        for _ in range(int(seconds / TICK_S)):
            super().run(TICK_S)
            self.now_s += TICK_S
            self.describer.follow(self.states, self.now_s)
            if self.shown[-1:] != [self.describer.berths]:
                self.shown.append(dict(self.describer.berths))

    def until(self, section):
        for _ in range(400):
            if section in self.railway.occupied():
                return
            self.run(TICK_S)
        raise AssertionError(f"no train came to {section}")

    def bring(self, number, signal, *routes):
        self.send(signal)
        self.run(1)
        if number:
            self.describer.step(number, None, self.railway.starts[signal][-1], self.now_s)
        self.set(*routes)

    def set(self, *routes):
        for name in routes:
            self.give(f"route/{name}", "set")
            self.run(4)

    def lie(self, kind, sections, seconds):
        kind.update(sections)
        self.run(seconds)
        kind.difference_update(sections)

    def by_hand(self, *moments, each_s=8):
        """A train that no signal stops, in place of the simulator's."""
        self.railway.journeys.clear()
        for occupied in moments:
            self.ghosts = set(occupied.split())
            self.run(each_s)

    def restart_services(self, folder):
        old = self.describer
        with closing(Plans(folder)) as store:
            store.keep_line(Kept(old.berths, True, old.trails()))
            kept = store.line()
        self.describer = Describer(self.locks, kept.berths, kept.trails)
        self.describer.sightings = old.sightings

    def wanted(self):
        """What route setting asks for, once E01 is due to leave Alder."""
        timetable = Timetable(demo_plan(self.site, NOON_UTC_S))
        berths, leaving = self.describer.for_routing(self.now_s)
        return RouteSetter(self.locks).wanted(timetable, berths, self.states, at("12:01"), leaving)


def at_alder(cleared=False):
    """E01 stands at A3, and if that is cleared its driver has not started yet."""
    line = Described()
    line.bring("E01", "A1", "A1-A3")
    line.run(60)
    if cleared:
        line.by_hand("A-1")
        line.set("A3-B1")
        line.run(20)
        assert line.states["route/A3-B1"] == "locked"
    assert (line.describer.berths, line.times) == ({"A-1": "E01"}, [("alder", "arrive")])
    line.shown.clear()
    return line


FALSE = [["A-e"], ["A-w"], ["A-e", "orch-w"], ["A-w", "west"], [s for s in ALDER if s != "A-1"]]


@pytest.mark.parametrize("seconds", [0.5, 8, 45])
@pytest.mark.parametrize("sections", FALSE, ids=" ".join)
def test_false_occupancy_never_moves_the_number_of_a_train_at_a_red_signal(sections, seconds):
    line = at_alder()
    line.lie(line.ghosts, sections, seconds)
    line.run(10)
    assert (line.shown, line.times) == ([{"A-1": "E01"}], [("alder", "arrive")])


@pytest.mark.parametrize("seconds", [0.5, 8, 45])
@pytest.mark.parametrize("sections", FALSE[::2], ids=" ".join)
def test_false_occupancy_beyond_a_cleared_signal_is_no_departure(sections, seconds):
    line = at_alder(cleared=True)
    line.ghosts.update(sections)
    for _ in range(int(seconds / TICK_S)):
        line.run(TICK_S)
        assert line.describer.for_routing(line.now_s) == ({"A-1": "E01"}, {})
    assert seconds < 45 or line.describer.berths == {"A-1": "E01"}
    line.ghosts = {"A-1"}
    line.run(TICK_S)
    assert line.describer.berths == {"A-1": "E01"}
    line.run(10)
    assert all(list(berths.values()) == ["E01"] for berths in line.shown)
    assert (line.shown[-1], line.times) == ({"A-1": "E01"}, [("alder", "arrive")])


@pytest.mark.parametrize("cleared", [False, True])
def test_a_dip_that_comes_and_goes_in_running_order_is_no_train(cleared):
    line = at_alder(cleared)
    line.by_hand("A-1 A-e", "A-1 A-e orch-w", each_s=2)
    line.by_hand("A-1 orch-w", "A-1", each_s=10)
    assert (line.describer.berths, line.times) == ({"A-1": "E01"}, [("alder", "arrive")])


@pytest.mark.parametrize("seconds", [3, 20, 700])
def test_a_standing_train_that_loses_its_shunt_keeps_its_number_and_its_times(seconds):
    line = at_alder()
    line.lie(line.rusty, ["A-1"], seconds)
    line.run(10)
    assert (line.shown, line.times) == ([{"A-1": "E01"}], [("alder", "arrive")])


def test_a_train_that_waits_to_come_onto_the_line_keeps_its_number_without_a_shunt():
    line = Described()
    line.bring("E01", "A1")
    line.lie(line.rusty, ["west"], 60)
    line.run(10)
    assert line.shown[1:] == [{"west": "E01"}]


def test_the_number_of_one_that_may_have_gone_back_off_the_line_lapses():
    line = Described()
    line.bring("E01", "A1")
    line.by_hand("", each_s=line.site.plan.patience_s + 10)
    assert line.describer.berths == {}


def test_a_number_that_is_given_again_leaves_the_section_where_its_train_vanished():
    line = at_alder()
    line.by_hand("moor", each_s=10)
    line.describer.step("E01", None, "moor", line.now_s)
    assert line.describer.berths == {"moor": "E01"}


@pytest.mark.parametrize("other", ["W01", None])
def test_a_train_that_passes_one_with_no_shunt_does_not_take_its_number(other):
    line = at_alder()
    line.bring(other, "A1", "A1-A5")
    line.rusty.add("A-1")
    line.run(60)
    line.set("A5-B1")
    line.run(120)
    assert line.railway.occupied() == {"A-1", "orch-e"}
    assert line.describer.berths == {"A-1": "E01"} | ({"orch-e": other} if other else {})


@pytest.mark.parametrize("section", ["A-w", "A-1", "A-e", "orch-w", "orch", "orch-e"])
def test_a_number_follows_its_train_over_a_section_that_never_detects_it(section):
    line = Described()
    line.bring("E01", "A1", *TO_BIRCH)
    line.rusty.add(section)
    line.until("B-1")
    line.run(30)
    assert all(list(berths.values()) == ["E01"] for berths in line.shown[1:])
    assert line.describer.berths == {"B-1": "E01"}
    assert line.times == [("alder", "arrive"), ("alder", "depart"), ("birch", "arrive")]


@pytest.mark.parametrize(
    ("moments", "berth"),
    [
        (["A-1 A-e", "A-e"], "A-e"),
        (["A-1 A-e", "A-e orch-w", "orch-w"], "orch-w"),
        (["A-1 A-w", "A-w west", "west"], "west"),
        (["A-1 A-w", "A-1 A-w A-e", "A-w A-e orch-w", "A-w orch-w"], "orch-w"),
        (["A-1 A-e", "A-1 A-e orch-w", *["A-1 orch-w"] * 4], "orch-w"),
    ],
    ids=["just past", "well past", "backwards", "a failure behind", "its berth stays occupied"],
)
def test_a_train_that_passes_a_signal_at_danger_takes_its_number_along(moments, berth):
    line = at_alder()
    line.by_hand(*moments)
    assert line.describer.berths == {berth: "E01"}
    assert line.times == [("alder", "arrive"), ("alder", "depart")]


@pytest.mark.parametrize("back_last", ["A-1", "A-e", "orch-w", "orch", "A-w"])
def test_a_number_follows_a_train_that_ran_on_under_a_dip(back_last):
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e", each_s=0.5)
    line.by_hand(*[" ".join(ALDER[1:])] * 4)
    line.by_hand(f"{back_last} orch-e", "orch-e", "orch-e")
    assert line.describer.berths == {"orch-e": "E01"}
    assert line.times == [("alder", "arrive"), ("alder", "depart")]


def test_a_dip_that_spreads_towards_a_train_is_not_taken_for_another_train():
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e", "A-e orch-w", "orch-w")
    line.by_hand("orch-w B-w", each_s=2)
    line.by_hand("orch-w orch orch-e B-w", "orch-w orch orch-e", "orch-e")
    assert line.describer.berths == {"orch-e": "E01"}


def test_false_occupancy_behind_a_train_that_leaves_the_line_does_not_keep_its_number():
    line = at_alder()
    line.by_hand("A-1 A-w", "A-w west", "west", "west A-w", "A-w", "")
    assert line.describer.berths == {}


def test_a_train_that_passes_at_danger_into_another_s_route_takes_its_own_number():
    line = at_alder()
    line.bring("E02", "A1", "A1-A5")
    line.run(60)
    line.by_hand("A-1 A-2")
    line.set("A5-B1")
    line.by_hand("A-2 A-1 A-e", "A-2 A-e orch-w", "A-2 orch-w", "A-2 orch-w")
    assert line.describer.berths == {"A-2": "E02", "orch-w": "E01"}


def test_a_train_sent_over_a_failed_section_departs_when_it_goes_and_not_when_that_failed():
    line = at_alder()
    line.by_hand("A-1 A-e", each_s=120)
    went_s = line.now_s
    line.by_hand("A-e")
    assert line.describer.berths == {"A-e": "E01"}
    assert line.describer.sightings[-1].at_utc_s == pytest.approx(went_s, abs=1)


def test_a_departure_is_timed_by_the_head_of_the_train_and_not_by_a_flicker_before_it():
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e", each_s=0.5)
    line.by_hand("A-1", each_s=5)
    went_s = line.now_s
    line.by_hand("A-1 A-e", "A-e orch-w")
    assert line.describer.sightings[-1].at_utc_s == pytest.approx(went_s, abs=1)


def test_a_long_train_is_routed_from_where_its_head_stands():
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e", "A-1 A-e orch-w", "A-1 A-e orch-w orch", "A-1 A-e orch-w orch orch-e")
    assert (line.wanted(), line.times) == ([("B1-B3", "E01")], [("alder", "arrive")])


def test_no_route_is_set_for_a_train_until_it_is_detected_again():
    line = at_alder()
    line.by_hand("")
    assert line.wanted() == []
    line.by_hand("A-1")
    assert line.wanted() == [("A3-B1", "E01")]


def test_a_flicker_beyond_a_red_signal_does_not_cost_a_train_its_route():
    line = at_alder()
    line.lie(line.ghosts, ["A-e"], 0.5)
    line.run(10)
    assert line.wanted() == [("A3-B1", "E01")]


def test_a_train_that_runs_into_the_section_of_one_that_vanished_keeps_its_own_number():
    line = at_alder()
    line.by_hand("west")
    line.describer.step("E02", None, "west", line.now_s)
    line.by_hand("west", "west A-w", "A-w A-1", "A-1")
    assert line.describer.berths == {"A-1": "E02"}


@pytest.mark.parametrize("fault", ["flicker", "lost shunt"])
def test_a_restart_in_the_middle_of_a_fault_loses_no_number(fault, tmp_path):
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e" if fault == "flicker" else "")
    line.restart_services(tmp_path)
    line.run(1)
    line.model.apply(Restart())
    line.run(8)
    line.by_hand("A-1")
    assert (line.describer.berths, line.times) == ({"A-1": "E01"}, [("alder", "arrive")])


def unwatched(line, seconds, folder):
    """The railway runs on while the services are down."""
    Line.run(line, seconds)
    line.now_s += seconds
    line.restart_services(folder)


@pytest.mark.parametrize("down_s", [5, 20, 30, 45, 90])
@pytest.mark.parametrize("last_seen", ["A-e", "orch-w", "orch"])
def test_a_number_finds_a_train_that_ran_on_while_the_services_were_down(
    last_seen, down_s, tmp_path
):
    line = Described()
    line.bring("E01", "A1", *TO_BIRCH[:2])
    line.until(last_seen)
    line.run(1)
    unwatched(line, down_s, tmp_path)
    line.run(90)
    assert (line.railway.occupied(), line.describer.berths) == ({"orch-e"}, {"orch-e": "E01"})
    assert line.times == [("alder", "arrive"), ("alder", "depart")]


@pytest.mark.parametrize(
    ("down_s", "occupied", "berths"),
    [
        (60, "orch-e", {"orch-e": "E01"}),
        (60, "orch-e A-e", {"orch-e": "E01"}),
        (60, "B-1", {}),
        (600, "orch-e", {}),
        (-600, "orch-e", {}),
    ],
    ids=["its own", "one behind", "beyond a signal", "too long ago", "the clock went back"],
)
def test_after_a_restart_no_number_goes_to_what_may_be_another_train(
    down_s, occupied, berths, tmp_path
):
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e", "A-e orch-w", "orch-w")
    line.ghosts = set(occupied.split())
    Line.run(line, 10)
    line.now_s += down_s
    line.restart_services(tmp_path)
    line.run(10)
    assert line.describer.berths == berths


def test_a_number_finds_a_train_that_ran_on_while_its_panel_was_silent():
    line = Described()
    line.bring("E01", "A1", *TO_BIRCH[:2])
    line.until("A-e")
    line.model.apply(Cut("orchard-hut"))
    line.run(90)
    line.model.apply(Restore("orchard-hut"))
    line.run(15)
    assert (line.railway.occupied(), line.describer.berths) == ({"orch-e"}, {"orch-e": "E01"})


@pytest.mark.parametrize("seed", range(25))
def test_whatever_detection_does_a_number_ends_up_with_its_train(seed):
    chance, line = random.Random(seed), Described()
    line.bring("E01", "A1", *TO_BIRCH[: chance.randint(1, 3)])
    (journey,) = line.railway.journeys
    for _ in range(4):
        line.run(chance.randrange(8, 25))
        seconds = chance.choice([0.5, 2, 5, 12])
        match chance.choice(["flicker", "dip", "shunt", "link"]):
            case "flicker":
                line.lie(line.ghosts, [chance.choice(ALDER)], seconds)
            case "dip":
                line.lie(line.ghosts, ALDER[chance.randrange(4) : chance.randint(5, 8)], seconds)
            case "shunt":
                line.lie(line.rusty, journey.occupied(), seconds)
            case "link":
                panel = chance.choice(["alder", "orchard-hut"])
                for event in [Cut(panel), Restore(panel)] * chance.randint(1, 3):
                    line.model.apply(event)
                    line.run(seconds)
    line.run(120)
    assert all(list(berths.values()) == ["E01"] for berths in line.shown[1:])
    assert line.describer.berths.keys() <= journey.occupied()
    (berth,) = line.describer.berths
    passed = [*ALDER, "B-w", "B-1"].index(berth)
    due = [("alder", "arrive", 2), ("alder", "depart", 4), ("birch", "arrive", 9)]
    assert line.times == [(station, event) for station, event, at in due if at <= passed]
