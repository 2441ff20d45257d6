"""Why a number ends, what keeps one from being hidden or doubled, and the way out of a doubt."""

from contextlib import closing

import pytest

from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.describer.diary import Diary
from gateway.services.plans.describer.followed import Trail
from gateway.services.plans.store import Line, Plans
from specs.site.plans import Planning
from statemachines.wiring.station.locks import Locks
from tests.gateway.services.plans.describer.days import locks
from tests.gateway.services.plans.test_false_detection import Described, at_alder
from tests.gateway.services.plans.test_shunting import with_a_train, with_two_trains
from tests.support.described_terminus import Terminus

pytestmark = pytest.mark.logic


def endings(describer):
    return [(one.number, one.berth, one.why) for one in describer.endings]


def test_a_number_that_is_given_to_another_train_leaves_the_first():
    line = at_alder()
    line.by_hand("A-1 moor")
    line.describer.step("E01", None, "moor", line.now_s)
    assert (line.describer.berths, endings(line.describer)) == ({"moor": "E01"}, [])
    assert not line.describer.doubts


def test_a_step_that_names_the_wrong_berth_doubles_no_number():
    line = at_alder()
    line.by_hand("A-1 moor")
    line.describer.step("E01", "A-2", "moor", line.now_s)
    assert line.describer.berths == {"moor": "E01"}


def test_one_number_of_a_vanished_pair_is_given_again_and_the_other_stays():
    terminus = with_two_trains()
    terminus.standing = {"siding"}
    terminus.wait(20)
    terminus.tell("2B02", entered="siding")
    assert terminus.berths == {"platform": "1A01", "siding": "2B02"}


def test_one_of_a_stored_pair_is_cancelled_before_the_first_reading(tmp_path):
    terminus = with_two_trains()
    terminus.restart(tmp_path)
    terminus.tell("2B02", "platform")
    terminus.restart(tmp_path)
    terminus.wait(4)
    assert terminus.berths == {"platform": "1A01"}


def test_a_train_that_is_let_in_after_a_restart_does_not_hide_the_number_there(tmp_path):
    terminus = with_a_train()
    terminus.run("E5-Spur", leaves=True)
    terminus.tell("0Z01", entered="spur")
    terminus.set("E6-E4")
    terminus.standing.remove("spur")
    terminus.play("spur east", "east", "east", "east")
    terminus.restart(tmp_path)
    terminus.play("east", "", "", "")
    assert terminus.berths == {"platform": "0Z01 + 1A01"}
    terminus.always_showed("1A01", "0Z01")


def test_a_lost_shunt_and_a_flicker_further_on_are_no_move():
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e", "A-e orch-w", "orch-w", "")
    line.by_hand("orch-e", each_s=1)
    line.by_hand("", "orch-w")
    assert line.describer.berths == {"orch-w": "E01"}


@pytest.mark.parametrize(
    ("last", "waits_in"), [("orch orch-e", "orch-e"), ("orch-w orch orch-e", "orch-w")]
)
def test_a_number_follows_a_train_that_lost_its_shunt_before_its_steps_were_proved(last, waits_in):
    line = at_alder(cleared=True)
    line.by_hand("A-1 A-e", "A-e orch-w", "orch-w")
    line.by_hand("orch-w orch", "orch-w orch orch-e", last, each_s=1.5)
    line.by_hand("", each_s=60)
    assert line.describer.berths == {waits_in: "E01"}
    line.by_hand("orch-e")
    assert (line.describer.berths, line.describer.doubts) == ({"orch-e": "E01"}, {})


def test_a_standing_train_is_not_taken_to_have_left_by_the_way_that_another_came_in():
    line = at_alder()
    line.by_hand("A-1 west")
    line.describer.step("E02", None, "west", line.now_s)
    line.set("A1-A5")
    line.by_hand("A-1", "A-1 A-w", "A-1 A-w west", each_s=8)
    line.by_hand("A-1 A-w A-2", "A-1 A-2", "A-1 A-2", each_s=8)
    assert line.describer.berths == {"A-1": "E01", "A-2": "E02"}


def test_the_number_of_a_train_that_has_vanished_is_not_drawn_out_by_the_next_to_come():
    terminus = with_a_train()
    terminus.standing.remove("platform")
    terminus.wait(20)
    terminus.give("section/platform", "release")
    terminus.wait(130)
    terminus.arrive("2B02")
    assert terminus.berths == {"platform": "2B02"}
    assert not any(" + " in one for berths in terminus.shown for one in berths.values())


def displaced(line):
    line.by_hand("west")
    line.describer.step("E02", None, "west", line.now_s)
    line.by_hand("west", "west A-w", "A-w A-1", "A-1")


def left_the_site(line):
    line.by_hand("A-1 A-w", "A-w west", "west", "")


def cancelled(line):
    line.describer.step("", "A-1", None, line.now_s)


def renumbered(line):
    line.describer.step("E02", None, "A-1", line.now_s)


def gone_unwatched(line):
    line.describer = Describer(line.locks, {"B-1": "E01"})
    line.run(1)


def edited_away(line):
    line.describer = Describer(line.locks, {"old": "E01"})
    line.run(1)


@pytest.mark.parametrize(
    ("happens", "berth", "why"),
    [
        (left_the_site, "west", "its train has left the site"),
        (displaced, "A-1", "another described train has run into its section"),
        (cancelled, "A-1", "a message takes it out"),
        (renumbered, "A-1", "its train is given another number"),
        (gone_unwatched, "B-1", "its train went while nobody could see it"),
        (edited_away, "old", "its section is no longer in the site"),
    ],
)
def test_a_number_ends_with_its_reason(happens, berth, why):
    happens(line := at_alder())
    assert (endings(line.describer), line.describer.doubts) == ([("E01", berth, why)], {})


def test_a_lapse_is_journalled_even_if_the_journal_was_away():
    line, notes, away = Described(), [], True
    line.bring("E01", "A1")
    line.by_hand("", each_s=line.site.plan.patience_s + 10)

    def post(note):
        return not away and not notes.append((note.subject, note.value, note.detail))

    diary = Diary(line.locks, line.describer.berths, post, line.describer.endings)
    diary.follow(line)
    away = False
    diary.follow(line)
    diary.follow(line)
    assert notes[1:] == [("train/E01", "ended", "in west: it has lapsed at the edge of the site")]


def doubled():
    """As an earlier release could have stored it."""
    line = at_alder()
    line.by_hand("A-1 moor")
    line.describer = Describer(line.locks, {"A-1": "E01", "moor": "E01"})
    line.run(1)
    return line


@pytest.mark.parametrize(
    "word", [("E01", None, "A-1"), ("", "moor", None)], ids=["again", "cancel"]
)
def test_a_number_in_doubt_gets_no_route_until_a_person_settles_it(word):
    line = doubled()
    line.run(line.site.plan.patience_s + 10)
    assert (list(line.describer.doubts), line.wanted()) == (["E01"], [])
    line.describer.step(*word, line.now_s)
    line.run(1)
    assert (line.describer.doubts, line.wanted()) == ({}, [("A3-B1", "E01")])


def test_a_doubt_outlives_a_restart_until_it_is_settled(tmp_path):
    line = at_alder()
    line.describer = Describer(line.locks, {"A-1": "E01"}, {"A-1": Trail(("A-1",), doubt="why")})
    for _ in range(2):
        line.restart_services(tmp_path)
        line.run(1)
        assert (line.describer.doubts["E01"].why, line.wanted()) == ("why", [])
    line.describer.step("E01", None, "A-1", line.now_s)
    line.restart_services(tmp_path)
    line.run(1)
    assert line.wanted() == [("A3-B1", "E01")]


def test_a_pair_that_was_stored_with_no_trail_is_two_numbers(tmp_path):
    terminus = Terminus("platform")
    with closing(Plans(tmp_path)) as store:
        store.keep_line(Line({"platform": "1A01 + 2B02"}))
        terminus.describer = Describer(terminus.locks, store.line().berths)
    terminus.wait(4)
    terminus.tell("1A01", "platform")
    assert terminus.berths == {"platform": "2B02"}


def a_box():
    stations = {f"a/{n}": f"s{n}" for n in range(8)}
    describer = Describer(
        Locks(locks().site.model_copy(update={"plan": Planning(berths=stations)})), {}
    )
    describer.presume("E1", None, "a/0", 0)
    return describer


def departures(describer):
    return [(one.station, one.at_utc_s) for one in describer.sightings if one.event == "depart"]


def test_a_box_s_steps_are_proved_in_order_and_a_failed_section_is_outrun():
    describer = a_box()
    for n in range(1, 6):
        assert departures(describer) == []
        describer.presume("E1", f"a/{n - 1}", f"a/{n}", n)
        describer.vacated({"a/1"})
    assert departures(describer) == [("s0", 1), ("s1", 2)]


@pytest.mark.parametrize(
    ("then", "proved"),
    [
        (lambda d: d.presume("E1", "a/2", "a/1", 3), [("s0", 1)]),
        (lambda d: d.presume("E1", "a/2", "a/0", 3), []),
        (lambda d: d.presume("E2", None, "a/2", 3), []),
        (lambda d: d.step("", "a/2", None, 3), []),
    ],
    ids=["back one", "back both", "replaced", "cancelled"],
)
def test_a_box_s_step_that_is_undone_gives_no_time(then, proved):
    describer = a_box()
    describer.presume("E1", "a/0", "a/1", 1)
    describer.presume("E1", "a/1", "a/2", 2)
    then(describer)
    describer.vacated({"a/0", "a/1", "a/2"})
    assert departures(describer) == proved
