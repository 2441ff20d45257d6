"""A party whose receiver rests. It walks at 2 m/s, and a fix at 23 km puts it within 27 m."""

from itertools import pairwise

import pytest

from specs.site.crossing import Position
from tests.support.services.workers import Scene, fix_at

NO_STATIONS = {"stations": {}}


def gaps_s(scene, since_s):
    return [b - a for a, b in pairwise(at_s for at_s in scene.fixes_s if at_s >= since_s)]


@pytest.mark.parametrize(
    ("km", "line", "every_s"),
    [
        (23, NO_STATIONS, 600),
        # 973 m from a station, less 8 s for the fix to come and 3 s of margin.
        (23, {}, 476),
        (23.8, {}, 76),
        (23, NO_STATIONS | {"crossovers": [{"at": "23.2 km", "between": ["d", "u"]}]}, 76),
    ],
)
def test_on_an_empty_line_a_fix_is_due_before_other_trains_could_matter(km, line, every_s):
    scene = Scene(km, line=line, paced=True)
    assert scene.wait(2000) == "quiet"
    assert set(gaps_s(scene, 62)) == {every_s}


def test_resting_near_the_end_of_the_line_never_says_that_the_warning_is_short():
    scene = Scene(38.3, line=NO_STATIONS, paced=True)
    assert {scene.wait(1) for _ in range(1500)} == {"quiet"}
    assert min(gaps_s(scene, 62)) > 30


def test_fixes_come_ever_faster_as_a_train_nears():
    scene = Scene(paced=True)
    scene.wait(200)
    scene.step("d14", "d16")
    assert (scene.briefing.wants_fix, scene.briefing.fix_due_in_s) == (True, 0)
    began_s = scene.now_s
    for km in (18, 20):
        scene.wait(100)
        scene.step(f"d{km - 2}", f"d{km}")
    scene.until("alarm")
    scene.wait(10)
    gaps = gaps_s(scene, began_s)
    assert (gaps[0], gaps[-3:], gaps) == (30, [3, 3, 3], sorted(gaps, reverse=True))


def test_the_briefing_says_when_the_next_fix_is_due_and_when_it_is_late():
    scene = Scene(line=NO_STATIONS, paced=True)
    scene.wait(scene.fixes_s[-1] + 100 - scene.now_s)
    told = scene.briefing
    assert (told.wants_fix, told.fix_due_in_s, told.fix_late_in_s) == (False, 500, 508)


def test_a_late_fix_says_leave_the_track_until_one_comes():
    scene = Scene(line=NO_STATIONS, paced=True)
    scene.cut = {"gps"}
    scene.until("do-not-use")
    assert (scene.now_s - scene.fixes_s[-1], scene.party.causes) == (608, ["late-fix"])
    assert (scene.wait(900), scene.party.unanswered) == ("do-not-use", True)
    scene.cut = set()
    assert scene.wait(1) == "quiet"


def test_a_fix_that_a_train_has_made_due_is_still_owed_when_the_train_is_gone():
    scene = Scene(paced=True)
    scene.wait(100)
    scene.cut = {"gps"}
    scene.step("d14", "d16")
    scene.watch.traffic.forget(*scene.watch.traffic.trains)
    assert (scene.wait(7), scene.wait(1)) == ("quiet", "do-not-use")


def test_with_no_fix_the_alarm_is_in_time_for_a_party_that_has_walked_towards_the_train():
    scene = Scene(line=NO_STATIONS, paced=True)
    scene.wait(400)
    scene.cut = {"gps"}
    scene.step("d18", "d20")
    entered_s = scene.now_s - 5
    scene.until("alarm")
    post_m = 23_000 - 2 * (scene.now_s - scene.fixes_s[-1])
    assert 60 <= entered_s + (post_m - 20_000) / 20 - scene.now_s < 65


def test_a_train_has_not_passed_until_it_is_beyond_everywhere_that_the_party_may_be():
    scene = Scene(23.7, line=NO_STATIONS, paced=True)
    scene.step("d20", "d22")
    scene.cut = {"gps"}
    scene.wait(60)
    assert scene.step("d22", "d24") == "alarm"  # Its tail may be at 23.8 km.
    scene.cut = set()
    assert scene.wait(1) == "passed"


def test_a_fix_that_was_overtaken_does_not_move_the_party_away_from_its_train():
    scene = Scene(paced=True)
    scene.step("d20", "d22")
    scene.wait(5)
    scene.party.fix(Position(lat=0, lon=fix_at(10)["lon"]), 1, scene.fixes_s[-1] - 1)
    scene.party.update(scene.now_s)
    assert scene.party.heard.stage == "alarm"


def test_off_the_line_fixes_come_faster_as_the_party_nears_it():
    scene, found = Scene(paced=True), []
    for north_m in (1053, 253, 60):
        scene.fix = fix_at(23, north_m)
        scene.wait(1500)
        found.append(gaps_s(scene, 0)[-1])
    assert found == pytest.approx([492, 92, 3], abs=1)
    assert scene.party.causes == ["off-line"]


def test_a_phone_that_never_rests_keeps_its_rates_and_is_not_taken_to_walk():
    scene = Scene()
    scene.wait(1900)
    assert (set(gaps_s(scene, 62)), scene.party.where.site) == ({600}, scene.party.site)
    scene.cut = {"gps"}
    scene.step("d14", "d16")
    assert (scene.wait(37), scene.wait(1)) == ("advance", "do-not-use")
    assert scene.party.causes == ["no-position"]
