"""Locks belong to desks, refuse at the first touch, and pass from desk to desk."""

from dataclasses import replace

import pytest

from gateway.base.errors import RefusedError
from gateway.services.plans.drafts import handover
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.draft import Change
from gateway.services.plans.drafts.edits import Window
from gateway.services.plans.drafts.locks import Desk
from gateway.services.plans.timetable import Timetable
from specs.site.plans import Planning
from tests.support.services.plans import at, edit, small_plan

pytestmark = pytest.mark.logic

NORTH, SOUTH = Desk("user:duty", "n", "North"), Desk("user:duty", "s", "South")
BC = {"start": "b", "end": "c", "from_s": at("9:12"), "until_s": at("9:30")}


def delay(key, by_s=60):
    return edit("delay", train=key, station="a", by_s=by_s)


@pytest.fixture
def day():
    return Day(Timetable(small_plan()), Planning(), 1, 1)


def submitted(day, desk, *edits):
    for one in edits:
        day.apply(day.edit(desk, one, 0))
    day.apply(day.submit(desk, 0))
    return day.draft(desk.key).locks[0].id


def holdings(day):
    return sorted((lock.extent.label, lock.desk, lock.state) for lock in day.locks())


def test_two_desks_of_one_account_have_a_draft_and_locks_each(day):
    lock = submitted(day, NORTH, delay("one"))
    submitted(day, SOUTH, delay("two"))
    day.apply(day.commit(SOUTH, 0))
    assert (day.draft(NORTH.key).edits, holdings(day)) == (
        (delay("one"),),
        [("train one", "North", "held")],
    )
    with pytest.raises(RefusedError, match="held by user:duty at North"):
        day.unlock(SOUTH, lock, 0)
    with pytest.raises(RefusedError, match="train one is locked by user:duty at North"):
        day.lock(SOUTH, "one", 0)


@pytest.mark.parametrize(
    ("locked", "change"),
    [
        ("one", delay("one")),
        ("one", edit("swap", train="two", other="one", station="b")),
        ("one", edit("close", **BC)),
        (Window(**BC), delay("two")),
        (Window(**BC), delay("express", -3000)),
        (Window(**BC), edit("add", train="new", like="late", depart_s=at("9:10"))),
        (Window(**BC), edit("slow", by_s=60, **BC | {"from_s": at("9:29"), "until_s": at("9:40")})),
    ],
)
def test_an_edit_inside_another_desks_lock_is_refused_at_once(day, locked, change):
    day.apply(day.lock(NORTH, locked, 0))
    with pytest.raises(RefusedError, match="is locked by user:duty at North"):
        day.edit(SOUTH, change, 0)
    assert day.edit(NORTH, change, 0).drafts[NORTH.key].edits == (change,)


def test_a_request_stands_until_it_is_answered(day):
    lock = submitted(day, NORTH, delay("one"))
    with pytest.raises(RefusedError, match="nobody is asking"):
        handover.hand_over(day, NORTH, lock, False, 0)
    day.apply(handover.ask(day, SOUTH, lock))
    day.apply(day.stay(NORTH, 1))
    assert day.find_lock(lock).asked_by == SOUTH
    with pytest.raises(RefusedError, match="held by user:duty at North"):
        handover.hand_over(day, SOUTH, lock, False, 0)
    day.apply(handover.keep(day, NORTH, lock, 2))
    assert (day.find_lock(lock).asked_by, day.find_lock(lock).state) == (None, "held")


def test_a_lock_that_is_handed_over_leaves_its_draft_whole_but_unable_to_commit(day):
    lock = submitted(day, NORTH, delay("one"), delay("two"))
    day.apply(handover.ask(day, SOUTH, lock))
    day.apply(handover.hand_over(day, NORTH, lock, False, 0))
    assert holdings(day) == [
        ("train one", "North", "passed"),
        ("train one", "South", "held"),
        ("train two", "North", "held"),
    ]
    assert day.draft(NORTH.key).edits == (delay("one"), delay("two"))
    with pytest.raises(RefusedError, match="train one is locked by user:duty at South"):
        day.submit(NORTH, 0)
    submitted(day, SOUTH, delay("one", 120))
    day.apply(day.commit(SOUTH, 0))
    with pytest.raises(RefusedError, match="the plan has changed"):
        day.submit(NORTH, 0)


def test_a_draft_that_is_taken_over_is_committed_once_at_the_new_desk(day):
    day.apply(day.edit(SOUTH, delay("late"), 0))
    lock = submitted(day, NORTH, delay("one"), delay("two"))
    day.apply(handover.take_over(day, SOUTH, lock, True, 0))
    assert day.draft(NORTH.key).edits == ()
    submitted(day, SOUTH)
    day.apply(day.commit(SOUTH, 0))
    leaves = [day.timetable.own(key).calls[0].depart_s for key in ("one", "two", "late")]
    assert leaves == [at("9:01"), at("9:06"), at("11:01")]


def test_locks_that_overlap_go_together(day):
    for what in ("one", Window(**BC), "two", "late"):
        day.apply(day.lock(NORTH, what, 0))
    day.apply(handover.take_over(day, SOUTH, next(day.locks()).id, False, 0))
    assert [one.extent.train for one in day.live_locks() if one.desk == "North"] == ["late"]


def test_a_draft_left_at_another_desk_is_fetched_once_its_locks_have_ended(day):
    submitted(day, NORTH, delay("one"))
    with pytest.raises(RefusedError, match="North still holds locks"):
        handover.resume(day, SOUTH, NORTH.key)
    for now_s in (300, 900):
        day.apply(day.tick(now_s))
    with pytest.raises(RefusedError, match="no draft at that desk"):
        handover.resume(day, Desk("user:other", "o"), NORTH.key)
    day.apply(handover.resume(day, SOUTH, NORTH.key))
    assert {key: draft.edits for key, draft in day.drafts.items()} == {SOUTH.key: (delay("one"),)}


def test_a_draft_from_before_desks_goes_to_the_first_of_its_accounts_desks(day):
    submitted(day, Desk("user:duty"), delay("one"))
    day.apply(Change({"user:duty": replace(day.draft("user:duty"), desk=None)}, []))
    day.apply(handover.adopt(day, NORTH))
    assert handover.adopt(day, SOUTH) is None
    assert day.commit(NORTH, 0).commit.edits == ["Delay one by 1 min from A"]
