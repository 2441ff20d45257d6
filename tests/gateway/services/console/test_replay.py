"""The panel as the journal gives it back, against the panel as it was shown."""

import asyncio
import json
import math
import shutil
from bisect import bisect_left
from dataclasses import astuple, replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from gateway.base.errors import UnknownError
from gateway.control.field_image import FieldImage
from gateway.control.journal import writer
from gateway.control.journal.entries import Kind
from gateway.control.journal.places import Places
from gateway.control.journal.reader import Filter, read_journal
from gateway.control.journal.stalls import stall_entry
from gateway.control.socket.protocol import AlarmStatus, Status
from gateway.services.console.replay.past import Past
from specs.site_file import load_site
from statemachines.wiring.station.locks import Locks
from tests.support.services.journals import execute, work_a_shift

pytestmark = pytest.mark.xdist_group("replay")
RELEASES = Path(__file__).parents[3] / "releases"
COLUMNS = "kind, subject, value, detail, who"


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("state")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(writer, "CHECKPOINT_EVERY", 25)
        return folder, *asyncio.run(work_a_shift(folder))


@pytest.fixture
def shift(worked, tmp_path):
    """With a copy of the journal, to be harmed."""
    kept, locks, pictures = worked
    shutil.copy(kept / "journal.db", tmp_path)
    records, past = list(read_journal(tmp_path, Filter(set(Kind)))), Past(locks, tmp_path)
    return SimpleNamespace(
        folder=tmp_path,
        locks=locks,
        pictures=pictures,
        records=records,
        past=past,
        at=lambda utc_s, near=None, now=None: past.at_times(now, [utc_s], near)[0],
        first=lambda value: next(r for r in records if r.entry.value == value),
        last_s=records[-1].stamp.utc_s,
    )


def drawn(picture):
    """All but what the journal does not keep, and the times that are read a moment apart."""
    shown = picture.model_dump(exclude={"time", "counters", "standing"})
    shown["links"] = {name: link["up"] for name, link in shown["links"].items()}
    shown["countdowns"] = {place: one["what"] for place, one in shown["countdowns"].items()}
    shown["alarms"] = [{**alarm, "since": None} for alarm in shown["alarms"]]
    return shown


def unknown_because(moment):
    picture = moment.picture
    assert not moment.known
    assert (
        set(picture.sections.values()) == set(picture.interlocking.signals.values()) == {"unknown"}
    )
    assert (picture.trains, picture.machines) == ({}, {})
    return [notice.code for notice in moment.notices]


def agreeing(shift, since_s=0):
    """Each live picture since then, once it is seen to be what the replay gives for its time."""
    times_s = [record.stamp.utc_s for record in shift.records]
    for live in shift.pictures[::-1][::2]:
        at_s = live.time.timestamp()
        if at_s > since_s and times_s[bisect_left(times_s, at_s)] > at_s + 0.002:
            again = shift.at(at_s).picture
            assert drawn(again) == drawn(live)
            for place, countdown in live.countdowns.items():
                around = (shift.at(at_s + s).picture.countdowns.get(place) for s in (0, -0.1))
                assert countdown in around
            yield live


def test_each_picture_that_was_live_is_given_back(shift):
    seen = list(agreeing(shift))
    assert sum(record.entry.kind is Kind.CHECKPOINT for record in shift.records) > 2
    assert {"line": "1A01"} in [picture.trains for picture in seen]
    assert any("signal/E1" in picture.countdowns for picture in seen)
    assert any(alarm.acknowledged_by for picture in seen for alarm in picture.alarms)
    assert any(not picture.links["hut"].up for picture in seen)


@pytest.mark.parametrize("checkpoints", [True, False])
def test_a_timer_that_runs_out_with_no_effect_is_no_longer_counted_down(shift, checkpoints):
    """As under a train that was stabled at the start, whose section stays locked."""
    began, freed = (r for r in shift.records if r.entry.subject == "restart-lock/neck")
    began_s, due_s = began.stamp.utc_s, began.stamp.clock_s + 2
    execute(shift.folder, "DELETE FROM entries WHERE id = ?", freed.id)
    stays = """UPDATE entries SET detail = json_set(detail,
        '$.runner.states."restart-lock/neck"', 'timing',
        '$.runner.deadlines_s."restart-lock/neck"', ?) WHERE kind = 'checkpoint' AND clock_s >= ?"""
    execute(shift.folder, stays, due_s, due_s)
    if not checkpoints:
        execute(shift.folder, "DELETE FROM entries WHERE kind = 'checkpoint'")
    assert shift.at(began_s + 1.5).picture.countdowns["section/neck"].seconds == 1
    for at_s in (began_s + 2.01, shift.pictures[-1].time.timestamp()):
        picture = shift.at(at_s).picture
        assert picture.machines["restart-lock/neck"] == "timing"
        assert "section/neck" not in picture.countdowns


def test_a_timer_whose_step_came_late_stands_at_nought_until_then(shift):
    began, freed = (r for r in shift.records if r.entry.subject == "restart-lock/neck")
    late_s = began.stamp.clock_s + 2.1 - freed.stamp.clock_s
    later = "UPDATE entries SET utc_s = utc_s + ?, clock_s = clock_s + ? WHERE event >= ?"
    execute(shift.folder, later, late_s, late_s, freed.stamp.event)
    assert shift.at(began.stamp.utc_s + 2.05).picture.countdowns["section/neck"].seconds == 0
    assert "section/neck" not in shift.at(began.stamp.utc_s + 2.11).picture.countdowns


def test_stepping_visits_the_same_changes_both_ways(shift):
    moment, forwards, backwards = shift.past.at_entry(None, 1), [], []
    while moment.next:
        forwards.append(moment.entry)
        moment = shift.past.at_entry(None, moment.next.entry)
    while moment.previous:
        moment = shift.past.at_entry(None, moment.previous.entry)
        backwards.append(moment.entry)
    assert forwards == backwards[::-1]
    moved = {r.stamp for r in shift.records if r.entry.kind is Kind.TRANSITION}
    assert moved <= {r.stamp for r in shift.records if r.id in forwards}


def test_a_trimmed_journal_is_unknown_until_a_checkpoint_that_has_the_trains_and_alarms(shift):
    shift.at(math.inf)
    cut = shift.first("acknowledge")
    execute(shift.folder, "DELETE FROM entries WHERE id <= ?", cut.id)
    checkpoint = next(r for r in shift.records[cut.id :] if r.entry.kind is Kind.CHECKPOINT)
    assert unknown_because(shift.at(shift.records[0].stamp.utc_s)) == ["before"]
    with pytest.raises(UnknownError, match="trimmed"):
        shift.past.at_entry(None, cut.id)
    last, *_ = agreeing(shift, checkpoint.stamp.utc_s)
    assert last.trains == {"neck": "1A01"}
    assert "user:signaller" in [alarm.acknowledged_by for alarm in last.alarms]
    execute(shift.folder, "DELETE FROM entries WHERE kind = 'checkpoint'")
    assert unknown_because(shift.at(checkpoint.stamp.utc_s + 0.01)) == ["trimmed"]


def test_an_older_checkpoint_gets_its_alarms_from_the_entries_before_it(shift):
    older = (
        "UPDATE entries SET detail = json_remove(detail, '$.standing') WHERE kind = 'checkpoint'"
    )
    execute(shift.folder, older)
    live = shift.pictures[-1]
    moment = shift.at(live.time.timestamp())
    assert drawn(moment.picture) == drawn(live) | {"trains": {}}
    assert [notice.code for notice in moment.notices] == ["no-trains"]


def test_train_numbers_are_in_doubt_before_the_describer_starts_again(shift):
    step, close = shift.first("line -> neck"), shift.first("close")
    restart = (
        "UPDATE entries SET kind = 'action', value = 'started', who = 'describer' WHERE id = ?"
    )
    execute(shift.folder, restart, close.id)
    before, after = (shift.past.at_entry(None, one.id) for one in (shift.first("set"), step))
    assert (before.notices, [notice.code for notice in after.notices]) == ([], ["old-trains"])
    assert shift.past.at_entry(None, close.id).picture.trains == {}


@pytest.mark.parametrize("ending", ["stopped", "killed"])
def test_the_time_between_two_runs_is_unknown(shift, ending):
    if ending == "killed":
        execute(shift.folder, "DELETE FROM entries WHERE kind = 'stop'")
    again = f"SELECT NULL, event, clock_s + 600, utc_s + 600, {COLUMNS} FROM entries"
    execute(shift.folder, f"INSERT INTO entries {again}")
    between, set_s = shift.at(shift.last_s + 60), shift.first("set").stamp.utc_s
    assert unknown_because(between) == [ending]
    assert (between.alarms_known, between.picture.alarms) == (False, [])
    assert shift.past.at_entry(None, between.next.entry).known
    assert drawn(shift.at(set_s + 600).picture) == drawn(shift.at(set_s).picture)
    earlier, later = shift.past.outline(None).spans
    assert (earlier.ending, round((later.since - earlier.since).total_seconds())) == (ending, 600)


def test_lost_entries_are_unknown_until_the_next_checkpoint(shift):
    lost, gap = shift.first("set"), shift.first("cancel")
    execute(shift.folder, "DELETE FROM entries WHERE id >= ? AND id < ?", lost.id, gap.id)
    execute(shift.folder, "UPDATE entries SET kind = 'gap' WHERE id = ?", gap.id)
    assert unknown_because(shift.at((lost.stamp.utc_s + gap.stamp.utc_s) / 2)) == ["gap"]
    checkpoint = next(r for r in shift.records[gap.id :] if r.entry.kind is Kind.CHECKPOINT)
    if checkpoint.stamp != gap.stamp:
        assert unknown_because(shift.past.at_entry(None, gap.id)) == ["gap"]
    assert list(agreeing(shift, checkpoint.stamp.utc_s))


def test_a_time_that_occurs_twice_says_so_and_both_can_be_seen(shift):
    first, close = shift.first("set"), shift.first("close")
    back_s = close.stamp.utc_s - first.stamp.utc_s
    execute(shift.folder, "UPDATE entries SET utc_s = utc_s - ? WHERE id >= ?", back_s, close.id)
    earlier, later = (shift.at(first.stamp.utc_s, near) for near in (first.id, None))
    assert [moment.picture.crossings["mill-lane"].held for moment in (earlier, later)] == [
        False,
        True,
    ]
    assert [notice.code for moment in (earlier, later) for notice in moment.notices] == [
        "clock"
    ] * 2


def test_the_hour_that_the_clock_skipped_is_unknown_as_the_host_may_have_slept(shift):
    close = shift.first("close")
    execute(shift.folder, "UPDATE entries SET utc_s = utc_s + 3600 WHERE id >= ?", close.id)
    moment = shift.at(close.stamp.utc_s + 1800)
    assert (moment.entry, unknown_because(moment)) == (close.id - 1, ["skipped"])
    assert shift.past.at_entry(None, close.id - 1).known
    assert shift.at(close.stamp.utc_s + 3600).picture.crossings["mill-lane"].held


def test_another_site_file_a_trip_and_a_spoiled_checkpoint_show_nothing_as_known(shift):
    at_s = shift.pictures[-1].time.timestamp()
    other = Locks(shift.locks.site.model_copy(update={"name": "Another"}))
    (moment,) = Past(other, shift.folder).at_times(None, [at_s], None)
    assert unknown_because(moment) == ["other-site"]
    assert "override" in [alarm.name for alarm in moment.picture.alarms]
    execute(shift.folder, "UPDATE entries SET kind = 'trip' WHERE kind = 'stop'")
    assert unknown_because(shift.at(shift.last_s)) == ["tripped"]
    execute(shift.folder, "UPDATE entries SET detail = '[]' WHERE kind = 'checkpoint'")
    assert unknown_because(shift.at(at_s)) == ["unreadable"]


def test_a_quiet_time_is_known_only_while_control_runs_and_the_journal_has_caught_up(shift):
    execute(shift.folder, "DELETE FROM entries WHERE kind = 'stop'")
    last = shift.records[-2].stamp
    now = Status(last.event, 1, last.clock_s + 9000, None, {}, {}, {}, {}, [])
    assert shift.at(last.utc_s + 8000, now=now).known
    assert unknown_because(shift.at(last.utc_s + 9001, now=now)) == ["after"]
    failing = replace(now, alarms=[AlarmStatus("gateway", "journal-failed", "", 0)])
    for status in (None, replace(now, event=last.event + 1), failing):
        assert unknown_because(shift.at(last.utc_s + 8000, now=status)) == ["after"]
    execute(shift.folder, "UPDATE entries SET utc_s = utc_s - 3600")  # It has slept since.
    assert unknown_because(shift.at(last.utc_s - 1800, now=now)) == ["after"]


def freeze(shift, *, recorded):
    """Puts 100 s before the link is lost, the last 6 s of them frozen. Returns when they end."""
    lost = shift.first("lost")
    later = "UPDATE entries SET utc_s = utc_s + 100, clock_s = clock_s + 100 WHERE id >= ?"
    execute(shift.folder, later, lost.id)
    image = FieldImage(shift.locks.site, {})
    image.read("hut", {}, 0)
    too_old, *_ = image.expire(math.inf)
    execute(shift.folder, "UPDATE entries SET detail = ? WHERE id = ?", too_old.detail, lost.id)
    execute(shift.folder, "DELETE FROM entries WHERE event > ?", lost.stamp.event)
    if recorded:
        stamp = (lost.stamp.event + 1, lost.stamp.clock_s + 100.01, lost.stamp.utc_s + 100.01)
        insert = "INSERT INTO entries VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)"
        execute(shift.folder, insert, *stamp, *astuple(stall_entry(6.01)))
    return lost.stamp.utc_s + 100


def test_a_stall_is_unknown_from_the_last_step_before_it(shift):
    thawed_s = freeze(shift, recorded=True)
    before = shift.at(thawed_s - 6.01)
    assert (before.known, before.notices) == (True, [])
    for at_s in (thawed_s - 5.99, thawed_s - 0.01):
        moment = shift.at(at_s)
        assert (unknown_because(moment), moment.alarms_known) == (["stalled"], False)
    watched, after = shift.past.outline(None).spans
    assert (watched.ending, after.ending) == ("stalled", "open")
    ends_s = [watched.until.timestamp() - thawed_s, after.since.timestamp() - thawed_s]
    assert ends_s == pytest.approx([-6, 0.01], abs=0.002)


def test_a_stall_is_no_part_of_another_run_with_the_same_steady_times(shift):
    thawed_s = freeze(shift, recorded=True)
    again = f"SELECT NULL, event, clock_s, utc_s + 600, {COLUMNS} FROM entries"
    execute(shift.folder, f"INSERT INTO entries {again} WHERE value != 'stalled'")
    assert [shift.at(thawed_s - 3 + s).known for s in (0, 600)] == [False, True]


def test_a_journal_that_recorded_no_stall_warns_before_readings_that_were_too_old(shift):
    moment = shift.at(freeze(shift, recorded=False) - 3)
    assert [notice.code for notice in moment.notices] == ["old-readings"]
    assert shift.past.at_entry(None, moment.entry).notices == []
    assert shift.at(shift.first("set").stamp.utc_s - 0.002).notices == []


def test_a_released_journal_is_replayed_and_searched_by_name(tmp_path):
    shutil.copy(RELEASES / "1/state/journal.db", tmp_path)
    site = load_site(RELEASES / "1/site.yaml")
    past = Past(Locks(site), tmp_path)
    emergency = next(one for one in past.outline(None).alarms if "emergency" in one.subject)
    moment = past.at_entry(None, emergency.id)
    assert [notice.code for notice in moment.notices] == ["other-tables", "no-trains"]
    assert moment.picture.crossings["orchard-road"].pbr == "down"
    assert moment.picture.crossings["mill-lane"].pbr == "up"
    assert [alarm.name for alarm in moment.picture.alarms] == ["emergency"]
    found = list(read_journal(tmp_path, Filter(text="x!", about=Places(site).called("ORCHARD r"))))
    assert {"orchard-road/emergency", "terminal/t-bx766x"} <= {r.entry.subject for r in found}
    assert "mill-lane" not in json.dumps([record.as_row() for record in found])
