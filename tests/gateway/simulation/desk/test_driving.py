"""The desk's trains and faults on one site, under the real machines."""

import pytest

from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.desk.desk import Desk
from gateway.simulation.desk.messages import DriverOrder, NewTrain
from gateway.simulation.desk.parts import in_force
from gateway.simulation.desk.world_drivers import WorldDrivers
from specs.examples import DEMO_SITE
from specs.formats.layouts.importing import import_layout
from specs.site_file import load_site, parse_site
from tests.support.needs import shared
from tests.support.sites import crossings, terminus
from tests.support.sites.simulated import Simulated

pytestmark = pytest.mark.logic


class Lesson(Simulated):
    def __init__(self, site):
        super().__init__(site, tick_s=0.2)
        drivers = WorldDrivers(self.world, self.box.coils.get)
        self.desk, self.site = Desk(site, self.world.levers(), drivers), site

    def add(self, place, **more):
        return self.desk.add(NewTrain(place=place, **more)).train

    def train(self, number="T01"):
        return next((t for t in self.desk.drivers.trains() if t.number == number), None)

    def order(self, verb, then_s=0, number="T01", **more):
        self.desk.drive(self.train(number).id, DriverOrder(verb=verb, **more))
        self.run(then_s)

    def stands(self, number="T01"):
        return self.train(number).sections, self.train(number).stands_because

    def reads_clear(self, section):
        return self.world.contacts()[self.site.sections[section].clear]


@pytest.fixture
def valley():
    return Lesson(load_site(DEMO_SITE))


def test_a_train_is_stopped_slowed_and_let_go_and_says_why_it_stands(valley):
    valley.add("to/A1")
    valley.run(40)
    assert valley.stands() == (["west"], "signal A1 shows stop")
    valley.order("stop")
    valley.give("route/A1-A3", "set")
    valley.run(20)
    assert valley.stands() == (["west"], "the instructor has stopped it")
    valley.order("speed", speed_kmh=18)
    valley.order("go", then_s=20)  # 5 m/s: its head is 90 m on, which is 80 m past A1.
    assert (valley.train().speed_kmh, valley.train().sections) == (18, ["A-w", "A-1"])
    with pytest.raises(ActionRefusedError, match="T01 is moving; stop it first"):
        valley.order("reverse")
    valley.run(60)
    assert valley.stands() == (["A-1"], "signal A3 shows stop")
    assert not valley.box.alarms


def test_a_train_reverses_where_it_stands_and_obeys_the_signals_of_that_direction(valley):
    valley.add("to/A1")
    valley.give("route/A1-A5", "set")
    valley.run(90)
    valley.order("reverse")
    assert valley.train().sections == ["A-2"]
    valley.run(60)
    assert valley.stands() == (["A-2"], "signal A6 shows stop")
    valley.give("route/A6-West", "set")
    valley.run(90)
    assert valley.passed == ["west", "A-w", "A-2", "A-w", "west"]
    assert valley.train() is None


def test_a_train_that_reverses_across_a_signal_does_not_jump(valley):
    valley.add("to/A1", length_m=120, speed_kmh=18)
    valley.give("route/A1-A5", "set")
    while "A-2" not in valley.passed:
        valley.run(0.2)
    valley.order("stop", then_s=10)
    valley.order("reverse")
    assert valley.train().sections == ["A-2", "A-w", "west"]
    valley.run(120)
    assert valley.train() is None


def test_a_signal_is_passed_on_the_signallers_word_once_and_at_caution(valley):
    valley.add("to/A1")
    valley.run(40)
    valley.order("pass", then_s=15)
    assert (valley.train().speed_kmh, valley.train().cautious) == (15, True)
    valley.run(60)
    assert valley.stands() == (["A-1"], "signal A3 shows stop")
    valley.add("to/A1")
    valley.run(40)
    valley.order("pass", then_s=60, number="T02")
    assert valley.stands("T02") == (["west", "A-w"], "other vehicles are in its way")


def test_no_train_is_added_so_close_behind_another_that_the_two_pass_for_one(valley):
    valley.add("to/A1")
    valley.give("route/A1-A3", "set")
    while "A-1" not in valley.passed or not valley.reads_clear("west"):
        valley.run(0.2)
    with pytest.raises(ActionRefusedError, match="has only just left"):
        valley.add("to/A1", number="T02")
    valley.run(8)
    assert valley.box.runner.state("section/west") == "clear"
    assert valley.add("to/A1", number="T02") == "T02"


def test_a_driver_does_not_pass_a_signal_onto_points_that_lie_wrong(valley):
    valley.add("at/A5")
    valley.order("pass", then_s=20)
    assert valley.stands() == (["A-2"], "points beyond A5 lie against it")


def test_a_track_circuit_sticks_or_loses_its_shunt_until_it_is_mended(valley):
    valley.add("at/B3")
    for _ in range(2):
        valley.desk.switch("fail/moor", True)
        valley.desk.switch("no-shunt/B-1", True)
    assert (valley.reads_clear("moor"), valley.reads_clear("B-1")) == (False, True)
    assert valley.train().sections == ["B-1"]
    assert [one.words for one in in_force(valley.desk.actions())] == [
        "Track circuit B-1 detects no train",
        "Track circuit moor is stuck at occupied",
    ]
    valley.desk.switch("fail/moor", False)
    valley.desk.switch("no-shunt/B-1", False)
    assert (valley.reads_clear("moor"), valley.reads_clear("B-1")) == (True, False)
    valley.order("remove")
    assert valley.reads_clear("B-1")


@pytest.mark.parametrize(
    ("new", "why"),
    [
        ({"place": "to/A11"}, "no place 'to/A11'; did you mean 'to/A1'"),
        ({"place": "at/A1"}, "another train is on that line.*until T01 has moved on"),
        ({"place": "to/D2", "number": "T01"}, "already has the number T01"),
        ({"place": "to/D2", "speed_kmh": 101}, "100 km/h at most"),
    ],
)
def test_a_train_that_cannot_be_added_is_refused_with_the_reason(valley, new, why):
    valley.add("to/A1")
    with pytest.raises(ActionRefusedError, match=why):
        valley.add(**new)
    assert len(valley.desk.drivers.trains()) == 1


@pytest.mark.parametrize("signalled", [False, True])
def test_a_train_comes_in_at_an_end_unless_another_is_signalled_out_there(valley, signalled):
    valley.add("at/A4")
    valley.run(5)
    if signalled:
        valley.give("route/A4-West", "set")
        valley.run(10)
        with pytest.raises(ActionRefusedError, match="until T01 has moved on"):
            valley.add("to/A1")
    else:
        valley.add("to/A1")
        valley.run(60)
        assert valley.stands("T02") == (["west"], "signal A1 shows stop")
        assert valley.stands()[1] == "signal A4 shows stop"


def test_a_train_on_a_line_with_no_signals_stops_for_an_emergency_and_goes_back():
    lesson = Lesson(parse_site(crossings.PLAIN))
    lesson.desk.switch("button/lane", True)
    lesson.add("end/1a")
    lesson.run(80)
    assert lesson.stands() == (["west"], "the obstruction signal of lane is lit")
    lesson.order("reverse", then_s=80)
    assert (lesson.passed, lesson.train()) == (["west"], None)


def test_a_train_reverses_on_a_site_that_has_routes_and_no_layout():
    lesson = Lesson(terminus.SITE)
    lesson.add("to/A")
    lesson.give("route/in", "set")
    while not (lesson.train().sections == ["platform"] and lesson.train().stands_because):
        lesson.run(1)
    lesson.order("reverse", then_s=120)
    assert lesson.stands() == (["platform"], "signal S shows stop")


@pytest.mark.parametrize("file", ["ts2/gretz-armainvilliers.json", "swtbahn/swtbahn-lite.bahn"])
def test_on_a_published_layout_a_train_stands_where_it_is_put_and_turns_there(file):
    lesson = Lesson(parse_site(import_layout(shared(f"data/layouts/{file}")).text))
    places = [place for place in lesson.desk.catalogue().places if not place.arriving]
    turned = 0
    for place in places:
        try:
            number = lesson.add(place.id)
        except ActionRefusedError:
            continue
        before = lesson.train(number)
        assert (before.signal, bool(before.sections)) == (place.id.removeprefix("at/"), True)
        try:
            lesson.order("reverse", number=number)
            assert lesson.train(number).sections == before.sections[::-1]
            turned += 1
        except ActionRefusedError as refusal:
            assert "one-way, or points lie against it" in str(refusal)  # noqa: PT017
        lesson.order("remove", number=number)
    assert turned > len(places) / 2
