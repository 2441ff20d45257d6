"""Edits, locks, conflicts and commits, on a simulated clock."""

import pytest

from gateway.base.errors import RefusedError
from gateway.services.plans.drafts import handover
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.edits import Window
from gateway.services.plans.drafts.locks import Desk
from gateway.services.plans.drafts.wording import at as said
from gateway.services.plans.timetable import Actual, Timetable
from gateway.services.plans.views import DraftView
from safety.gate.standalone.plan_lock import STANDALONE
from specs.site.plans import Planning
from statemachines.machines.plans import plan_lock
from tests.support.services.plans import at, edit, small_plan
from tests.support.slips import broken_by

pytestmark = pytest.mark.logic

BC = {"start": "b", "end": "c", "from_s": at("9:12"), "until_s": at("9:30")}


class Room:
    def __init__(self):
        self.desk, self.now_s = Day(Timetable(small_plan()), Planning(single_line="all"), 1, 1), 0

    def do(self, who, verb, *given):
        self.desk.apply(self.desk.tick(self.now_s))
        caller = who if verb == "break_lock" else Desk(who, "", f"desk {who}")
        self.desk.apply(getattr(self.desk, verb)(caller, *given, self.now_s))

    def commit(self, who, *edits):
        for one in edits:
            self.do(who, "edit", one)
        self.do(who, "submit"), self.do(who, "commit")

    def times(self, key):
        train = self.desk.timetable.plan.trains.get(key)
        return train and " ".join(f"{c.station}{said(c.depart_s)}" for c in train.calls)

    def view(self, who):
        return DraftView.of(self.desk, who, self.desk.draft(who))


@pytest.fixture
def room():
    return Room()


@pytest.mark.parametrize(
    ("change", "key", "times"),
    [
        (edit("delay", train="one", station="b", by_s=120), "one", "a09:00 b09:12 c09:22 d09:32"),
        (
            edit("hold", train="express", station="c", until_s=at("10:25")),
            "express",
            "a10:00 c10:25 d10:35",
        ),
        (
            edit("retime", train="one", station="b", depart_s=at("9:13")),
            "one",
            "a09:00 b09:13 c09:20 d09:30",
        ),
        (
            edit("stop", train="express", station="b", platform="2"),
            "express",
            "a10:00 b10:10 d10:30",
        ),
        (edit("cancel", train="one"), "one", None),
        (edit("cancel", train="one", starts_at="b", ends_at="c"), "one", "b09:10 c09:20"),
        (
            edit("add", train="extra", like="express", depart_s=at("12:00")),
            "extra",
            "a12:00 d12:30",
        ),
        (edit("swap", train="two", other="one", station="b"), "one", "a09:00 b09:17 c09:27 d09:37"),
        (
            edit("swap", train="two", other="back", station="c"),
            "two",
            "a09:05 b09:15 c09:52 d10:02",
        ),
        (edit("close", **BC), "one", "a09:00 b09:30 c09:40 d09:50"),
        (edit("close", **BC), "two", "a09:05 b09:32 c09:42 d09:52"),
        (edit("hold-all", **BC), "one", "a09:00 b09:10 c09:20 d09:30"),
        (edit("hold-all", **BC), "two", "a09:05 b09:30 c09:40 d09:50"),
        (edit("slow", by_s=180, **BC), "two", "a09:05 b09:15 c09:28 d09:38"),
    ],
)
def test_an_edit_is_private_can_be_undone_and_commits(room, change, key, times):
    before = room.times(key)
    room.do("x", "edit", change)
    assert room.times(key) == before
    room.do("x", "undo")
    assert room.desk.drafts == {}
    room.commit("x", change)
    assert (room.times(key), room.desk.version, list(room.desk.locks())) == (times, 2, [])


def test_an_express_is_locked_out_of_a_stretch_that_it_only_passes(room):
    room.do("y", "edit", edit("delay", train="express", station="a", by_s=60))
    room.do("x", "lock", Window(start="b", end="c", from_s=at("10:15"), until_s=at("10:16")))
    room.do("y", "edit", edit("delay", train="late", station="a", by_s=60))
    assert room.view("y").locked_by_others == ["B to C, 10:15 to 10:16 is locked by x at desk x"]
    with pytest.raises(RefusedError, match="locked by x at desk x"):
        room.do("y", "submit")
    assert (len(room.desk.draft("y").edits), room.desk.draft("y").locks) == (2, ())


def test_a_new_path_is_checked_too_but_two_trains_on_one_stretch_are_edited_at_once(room):
    for who, key in (("x", "one"), ("y", "two")):
        room.do(who, "edit", edit("delay", train=key, station="a", by_s=3 * 3600))
        room.do(who, "submit")
    with pytest.raises(RefusedError, match="train one is locked by x"):
        room.do("z", "lock", Window(start="a", end="b", from_s=at("12:00"), until_s=at("12:01")))
    room.do("x", "commit"), room.do("y", "commit")
    assert room.desk.version == 3


def test_a_draft_on_calls_that_have_changed_is_refused_with_the_difference(room):
    room.do("x", "edit", edit("delay", train="late", station="c", by_s=60))
    room.commit("y", edit("delay", train="late", station="b", by_s=300))
    with pytest.raises(
        RefusedError, match="late at B was 11:10 on platform 1, and is 11:10 to 11:15"
    ):
        room.do("x", "submit")
    room.do("x", "refresh"), room.commit("x")
    assert room.times("late") == "a11:00 b11:15 c11:26 d11:36"


def test_a_forgotten_lock_is_flagged_then_lapses_and_never_commits(room):
    room.do("x", "edit", edit("cancel", train="late")), room.do("x", "submit")
    (lock,), states = room.desk.locks(), []
    for room.now_s in (299, 300, 899, 900):
        room.desk.apply(room.desk.tick(room.now_s))
        room.desk.apply(handover.ask(room.desk, Desk("y"), lock.id))
        states += [(one.state, one.prompted_by) for one in room.desk.locks()]
    assert states == [("held", "y"), ("idle", "y"), ("idle", "y"), ("lapsed", "y")]
    with pytest.raises(RefusedError, match="is lapsed"):
        room.do("x", "commit")
    room.do("x", "rework"), room.do("x", "submit")
    room.do("admin", "break_lock", next(room.desk.locks()).id)
    with pytest.raises(RefusedError, match="is broken"):
        room.do("x", "commit")


@pytest.mark.parametrize(
    ("change", "conflict"),
    [
        (
            edit("delay", train="one", station="a", by_s=240),
            "one and two are only 60 s apart between A and B at 09:04",
        ),
        (
            edit("delay", train="two", station="c", by_s=600),
            "two and back meet on the single line between C and D at 09:40",
        ),
        (
            edit("retime", train="one", station="b", depart_s=at("9:19")),
            "one and two both use platform 1 at B at 09:10",
        ),
    ],
)
def test_the_conflicts_that_a_change_creates_are_shown(room, change, conflict):
    room.do("x", "edit", change)
    assert conflict in room.view("x").conflicts
    room.commit("x")
    room.do("x", "edit", edit("stop", train=change.train, station="d", platform="1"))
    assert room.view("x").conflicts == []


def test_what_has_happened_cannot_be_edited_even_if_it_happens_after_submitting(room):
    room.do("x", "edit", edit("delay", train="one", station="b", by_s=60)), room.do("x", "submit")
    room.desk.timetable.actuals["one"] = (Actual("b", 0, "depart", at("9:10")),)
    with pytest.raises(RefusedError, match="already done"):
        room.do("x", "commit")
    room.do("x", "discard")
    for change in (edit("cancel", train="one"), edit("cancel", train="one", ends_at="b")):
        with pytest.raises(RefusedError, match="already done"):
            room.do("x", "edit", change)
    room.commit("x", edit("close", **BC), edit("delay", train="one", station="c", by_s=60))
    assert room.times("one") == "a09:00 b09:10 c09:21 d09:31"


@pytest.mark.parametrize(
    ("source", "target", "when", "rule"),
    [
        ("lapsed", "committed", plan_lock.commit, "lost-lock-never-commits"),
        ("broken", "held", plan_lock.used, "lost-lock-never-commits"),
        ("held", "lapsed", plan_lock.used, "plan-lock-is-kept"),
        ("idle", "held", plan_lock.used, "broken-lock-is-lost"),
        ("held", "idle", plan_lock.passed, "broken-lock-is-lost"),
        ("passed", "committed", plan_lock.commit, "lost-lock-never-commits"),
    ],
)
def test_the_table_is_proved_and_a_slip_in_it_is_caught(source, target, when, rule):
    assert rule in broken_by(STANDALONE, source, target, when)
