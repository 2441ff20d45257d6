"""A party at 23 km, where trains run at 20 m/s. Its trigger blocks are d20 and u24."""

import pytest

from gateway.services.workers.trains.usual_runs import Described, UsualRuns
from safety.gate.standalone import worker_fix, worker_response, worker_signal, worker_warning
from statemachines.machines.warnings import worker_fix as fix
from statemachines.machines.warnings import worker_response as response
from statemachines.machines.warnings import worker_signal as signal
from statemachines.machines.warnings import worker_warning as warning
from tests.support.services.workers import Scene, fix_at
from tests.support.slips import broken_by

OWN = {
    "line": {
        "tracks": {"d": {"blocks": {f"d{km}": f"{km} km" for km in range(0, 40, 2)}, "to": "40 km"}}
    },
    "panels": {"hut": {"link": "modbus-tcp://127.0.0.1:5020"}},
    "sections": {f"d{km}": {"clear": f"hut.di{km}", "length": "2 km"} for km in range(0, 40, 2)},
}


def test_a_train_takes_a_party_through_every_stage():
    scene, said = Scene(), []
    assert scene.party.site.trigger_blocks("d") == ["X/d20", "X/d24"]
    for km in range(12, 22, 2):
        scene.wait(100)
        stage, news = scene.step(f"d{km - 2}", f"d{km}"), scene.briefing.announcement
        said.append((stage, news and news.milestone))
    assert said == [
        ("quiet", None),
        ("advance", ("left", "s12")),
        ("advance", ("left", "s12")),
        ("advance", ("reached", "s18")),
        ("countdown", ("left", "s18")),
    ]
    # 150 s away, less 5 s of feed delay, 27 m of doubt, 2 s for the page and the warning itself.
    assert (scene.wait(81), scene.wait(1)) == ("countdown", "alarm")
    assert (scene.step("d20", "d22"), scene.wait(3600)) == ("alarm", "alarm")
    assert (scene.step("d22", "d24"), scene.wait(10)) == ("passed", "quiet")


def test_240_seconds_reads_three_minutes_a_minute_later_and_alarms_by_180(tmp_path):
    (tmp_path / "down.csv").write_text("km,time\n22,0\n23,240\n")
    line = {"speed": "15 km/h", "types": {"Local": {"curves": ["down.csv"]}}}
    scene = Scene(line=line, file=tmp_path / "site.yaml")
    scene.watch.described["1A"] = Described(
        curves=UsualRuns(scene.watch.layout).curves("Local", ())
    )
    scene.step("d20", "d22")
    assert (scene.wait(60), round(scene.briefing.announcement.arrives_in_s / 60)) == (
        "countdown",
        3,
    )
    assert scene.wait(120) == "alarm"


def test_the_alarm_takes_no_notice_of_a_planned_stop():
    scene = Scene(km=21.2)
    curves = UsualRuns(scene.watch.layout).curves("", (("s18", 300),))
    scene.watch.described["1A"] = Described(curves=curves)
    scene.step("d16", "d18")
    assert (scene.wait(100), scene.briefing.announcement.arrives_in_s > 300) == ("alarm", True)


def test_with_entries_only_it_has_passed_once_its_whole_length_has():
    scene = Scene(km=23.9)
    assert [scene.step(f"d{km - 2}", f"d{km}") for km in (24, 26)] == ["alarm", "passed"]


def test_clear_is_not_said_while_another_is_coming_from_either_side():
    scene = Scene()
    scene.step("d20", "d22")
    scene.step("d30", "d28", "2B")
    assert (scene.step("d22", "d24"), scene.briefing.announcement.train.number) == ("advance", "2B")


@pytest.mark.parametrize(
    ("tracks", "line", "stage"),
    [
        ("d", {}, "quiet"),
        ("du", {}, "countdown"),
        ("d", {"crossovers": [{"at": "23.5 km", "between": ["d", "u"]}]}, "countdown"),
        ("d", {"crossovers": [{"at": "21 km", "between": ["d", "u"]}]}, "quiet"),
    ],
)
def test_another_track_counts_if_it_is_asked_for_or_leads_here(tracks, line, stage):
    assert Scene(tracks=tracks, line=line).step("u26", "u24") == stage


def test_the_briefing_names_every_train_that_alarms():
    scene = Scene(tracks="du")
    scene.step("d20", "d22")
    scene.step("u24", "u22", "2B")
    told = [scene.briefing.announcement, *scene.briefing.also_alarming]
    assert sorted((one.train.number, one.train.track, one.train.heading) for one in told) == [
        ("1A", "d", 1),
        ("2B", "u", -1),
    ]


def test_the_gateway_alarms_too_once_the_pages_own_countdown_has_run_out():
    scene = Scene()
    scene.step("d18", "d20")
    (train,) = scene.watch.traffic.trains
    scene.party.update(scene.now_s, alarmed_for=train + 1)
    assert scene.party.heard.stage == "countdown"
    scene.party.update(scene.now_s, alarmed_for=train)
    assert (scene.wait(1), scene.party.asked) == ("alarm", True)


def test_a_coarse_window_warns_earlier_and_holds_several_trains():
    blocks = {"X/d0": "0 km", "X/w": "10 km", "X/d22": "22 km", "X/d30": "30 km"}
    scene = Scene(line={"tracks": {"d": {"blocks": blocks, "to": "40 km", "windows": ["X/w"]}}})
    assert [scene.step("d0", "w", number) for number in ("1A", "2B")] == ["countdown"] * 2
    assert [scene.step("w", "d22"), scene.step("d22", "d30")] == ["alarm", "countdown"]


@pytest.mark.parametrize(
    ("cut", "after_s", "cause"),
    [("page", 9, "no-contact"), ("feed", 11, "feed-lost"), ("gps", 609, "no-position")],
)
def test_a_lost_input_says_leave_the_track_but_stops_no_countdown_or_alarm(cut, after_s, cause):
    idle, busy = Scene(), Scene()
    busy.step("d18", "d20")
    idle.cut = busy.cut = {cut}
    assert (idle.wait(after_s), idle.party.causes) == ("do-not-use", [cause])
    assert (busy.wait(12), busy.party.causes, busy.party.must_leave) == ("countdown", [cause], True)
    assert busy.wait(1000) == "alarm"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (fix_at(23, accuracy_m=80), "poor-position"),
        (fix_at(23, north_m=90), "off-line"),
        (fix_at(39), "short-approach"),
    ],
)
def test_a_position_that_will_not_do_says_why(given, cause):
    scene = Scene()
    scene.fix = given
    assert (scene.wait(600), scene.party.causes) == ("do-not-use", [cause])


def test_a_late_message_puts_the_feed_in_doubt_for_the_warning_time():
    scene = Scene()
    scene.watch.feeds.heard("X", 6, scene.now_s)
    assert (scene.wait(59), scene.wait(2)) == ("do-not-use", "quiet")


def test_a_train_in_the_partys_station_says_leave_on_whatever_track():
    scene = Scene(km=19)
    assert (scene.step("u20", "u18"), scene.party.causes) == ("do-not-use", ["same-station"])


def test_a_cancelled_description_leaves_a_train_until_an_operator_says_otherwise():
    scene = Scene()
    assert [scene.step("d20", "d22"), scene.step("d22", None), scene.wait(900)] == ["alarm"] * 3
    scene.watch.traffic.forget(*scene.watch.traffic.trains)
    assert scene.wait(1) == "passed"


def test_a_train_that_stands_too_long_or_is_renumbered_may_come_back():
    waiting, renumbered = Scene(), Scene()
    assert [scene.step("d22", "d24") for scene in (waiting, renumbered)] == ["quiet"] * 2
    assert (waiting.wait(270), waiting.wait(20)) == ("quiet", "alarm")
    assert renumbered.step(None, "d24", "2B") == "alarm"


def test_an_occupied_block_with_no_number_is_a_train_and_has_passed_when_the_block_clears():
    scene = Scene(**OWN)
    reads = ["", "d18", "d18 d20", "d20", "d20 d22", "d22 d24", "d24"]
    stages = ["quiet", "advance", "countdown", "countdown", "alarm", "alarm", "passed"]
    assert [scene.read(occupied) for occupied in reads] == stages
    assert scene.read("d24", unknown=["d20"]) == "do-not-use"


@pytest.mark.parametrize(
    "reads",
    [
        ["d18", "d18 d20", "d20", ""],  # Leaf film.
        ["d18", "d18 d20", "d20 d22", "d20 d22 d24", "d20 d24"],  # It has left a wagon behind.
    ],
)
def test_a_train_that_is_not_seen_to_pass_keeps_its_alarm(reads):
    scene = Scene(**OWN)
    for occupied in ["", *reads]:
        scene.read(occupied)
    assert scene.wait(100) == "alarm"


def test_an_unanswered_alarm_is_raised_until_it_is_answered_and_each_train_asks_afresh():
    scene = Scene()
    scene.step("d20", "d22")
    assert [(scene.wait(s), scene.party.unanswered)[1] for s in (9, 1)] == [False, True]
    scene.party.update(scene.now_s, acknowledged=True)
    assert (scene.wait(30), scene.party.asked, scene.party.unanswered) == ("alarm", False, False)
    scene.step("d24", "d22", "2B")
    assert scene.party.asked


@pytest.mark.parametrize(
    ("proved", "source", "target", "when", "rule"),
    [
        (worker_warning, "quiet", "quiet", ~warning.located, "lost-input-is-loud"),
        (worker_warning, "quiet", "quiet", warning.fix_late, "lost-input-is-loud"),
        (worker_warning, "advance", "countdown", warning.triggered, "due-train-alarms"),
        (worker_warning, "alarm", "do-not-use", ~warning.feed_live, "alarm-until-passed"),
        (worker_warning, "countdown", "do-not-use", ~warning.located, "countdown-goes-on"),
        (worker_warning, "alarm", "passed", warning.gone, "coming-train-is-said"),
        (worker_response, "unanswered", "calm", ~response.urgent, "alarm-needs-answer"),
        (worker_fix, "late", "resting", ~fix.due, "due-fix-is-awaited"),
        (worker_fix, "resting", "resting", fix.due, "due-fix-is-awaited"),
        (worker_signal, "holding", "holding", signal.red, "only-red-holds"),
        (worker_signal, "open", "holding", signal.at_stop, "only-red-holds"),
    ],
)
def test_the_tables_are_proved_and_a_slip_is_caught(proved, source, target, when, rule):
    assert rule in broken_by(proved.STANDALONE, source, target, when)
