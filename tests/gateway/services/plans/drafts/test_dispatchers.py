"""Several dispatchers at once, with lapses and restarts, against a minute-by-minute oracle."""

import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from gateway.base.errors import RefusedError
from gateway.services.plans.drafts import handover
from gateway.services.plans.drafts.edits import Window
from gateway.services.plans.drafts.locks import Desk
from gateway.services.plans.store import Plans
from specs.site.plans import Planning
from tests.support.needs import ROOT
from tests.support.services.plans import X, at, edit, small_plan

pytestmark = pytest.mark.logic

WHO, TRAINS = st.sampled_from("xyz"), st.sampled_from(["one", "two", "back", "late"])
# All three are signed in as one user.
DESKS = {name: Desk("user:shared", name, name) for name in "xyz"}
MINUTES = st.integers(1, 90)


def cells(times):
    """Each stretch and minute of a train that calls everywhere: {station: (arrive, depart)}."""
    hops = pairwise(times.items())
    return {(min(a, b), m) for (a, (_, left)), (b, (came, _)) in hops for m in range(left, came)}


class Dispatchers(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder, self.now_s = tempfile.TemporaryDirectory(), 0
        self.store = Plans(Path(self.folder.name))
        self.store.put(small_plan(), "test", 0)
        self.desk = self.store.day(Planning())
        self.truth, self.pending, self.commits = self.official(), {who: [] for who in "xyz"}, 0
        self.windows = {}

    def teardown(self):
        self.store.close()
        self.folder.cleanup()

    def official(self):
        trains = self.desk.timetable.plan.trains.items()
        return {
            k: {c.station: (c.arrive_s // 60, c.depart_s // 60) for c in t.calls} for k, t in trains
        }

    def drafted(self, who):
        times = dict(self.truth)
        for key, minutes in self.pending[who]:
            (first, (came, left)), *rest = times[key].items()
            times[key] = {first: (came, left + minutes)} | {
                s: (a + minutes, d + minutes) for s, (a, d) in rest
            }
        return times

    def do(self, verb, who, *given):
        self.store.keep(self.desk, self.desk.tick(self.now_s))
        act = getattr(self.desk, verb, None) or partial(getattr(handover, verb), self.desk)
        with suppress(RefusedError):
            self.store.keep(self.desk, act(DESKS.get(who, who), *given, self.now_s))
            return True
        return False

    def live(self):
        return [lock for lock in self.desk.locks() if lock.state in ("held", "idle")]

    @rule(who=WHO, key=TRAINS, minutes=MINUTES, submits=st.booleans())
    def delay(self, who, key, minutes, submits):
        change = edit("delay", train=key, station=next(iter(self.truth[key])), by_s=60 * minutes)
        if self.do("edit", who, change):
            self.pending[who].append((key, minutes))
        if submits:
            self.do("submit", who)

    @rule(who=WHO, key=TRAINS)
    def lock_train(self, who, key):
        self.do("lock", who, key)

    @rule(who=WHO, start=st.sampled_from("abc"), begins=st.integers(540, 760), minutes=MINUTES)
    def lock_window(self, who, start, begins, minutes):
        before, until_s = {lock.id for lock in self.desk.locks()}, 60 * (begins + minutes)
        self.do("lock", who, Window(start=start, end="d", from_s=60 * begins, until_s=until_s))
        covered = {(s, m) for s in "abc" if s >= start for m in range(begins, begins + minutes)}
        self.windows |= {lock.id: covered for lock in self.desk.locks() if lock.id not in before}

    @rule(who=WHO, verb=st.sampled_from(["rework", "undo", "discard", "refresh", "stay"]))
    def work(self, who, verb):
        if self.do(verb, who):
            self.pending[who] = {"undo": self.pending[who][:-1], "discard": []}.get(
                verb, self.pending[who]
            )

    @rule(who=WHO)
    def commit(self, who):
        self.do("submit", who)
        held = {lock.extent.train for lock in self.live() if lock.desk == who}
        if self.do("commit", who):
            assert held >= {key for key, _ in self.pending[who]}
            self.truth, self.pending[who], self.commits = self.drafted(who), [], self.commits + 1

    @rule(number=st.integers(0, 9))
    def break_one(self, number):
        for lock in self.live()[number : number + 1]:
            self.do("break_lock", "admin", lock.id)

    @rule(who=WHO, number=st.integers(0, 3), with_draft=st.booleans())
    def take_one_over(self, who, number, with_draft):
        for lock in self.live()[number : number + 1]:
            before = {one.extent.label: self.windows.get(one.id) for one in self.desk.locks()}
            if self.do("take_over", who, lock.id, with_draft):
                self.windows |= {one.id: before[one.extent.label] for one in self.desk.locks()}
                assert lock.extent in [one.extent for one in self.live() if one.desk == who]
                if with_draft:
                    self.pending[who][:0], self.pending[lock.desk] = self.pending[lock.desk], []

    @invariant()
    def no_edit_is_lost_or_doubled(self):
        for who, desk in DESKS.items():
            edits = self.desk.draft(desk.key).edits
            assert [(one.train, one.by_s // 60) for one in edits] == self.pending[who]

    @rule(seconds=st.sampled_from([10, 300, 600]), restarts=st.booleans())
    def wait(self, seconds, restarts):
        self.now_s += seconds
        if restarts:
            drafts = self.desk.drafts
            self.store.close()
            self.store = Plans(Path(self.folder.name))
            self.desk = self.store.day(Planning())
            assert self.desk.drafts == drafts

    @invariant()
    def no_two_dispatchers_locks_overlap(self):
        def covered(lock):
            if not (key := lock.extent.train):
                return self.windows[lock.id]
            submitted = self.desk.draft(lock.owner).submitted
            return cells(self.truth[key]) | cells(self.drafted(lock.desk)[key] if submitted else {})

        for one, other in combinations(self.live(), 2):
            if one.desk != other.desk and one.extent.train and other.extent.train:
                assert one.extent.train != other.extent.train
            elif one.desk != other.desk:
                assert covered(one).isdisjoint(covered(other))

    @invariant()
    def no_commit_is_lost(self):
        assert (self.official(), self.desk.version) == (self.truth, 1 + self.commits)


Dispatchers.TestCase.settings = settings(max_examples=60, stateful_step_count=50)
TestDispatchers = Dispatchers.TestCase

# Commits a change to two trains, and is killed as its Nth statement begins.
KILLED = """
import os, sys
from pathlib import Path
from gateway.services.plans.store import Plans
from specs.site.plans import Planning
from tests.support.services.plans import X

store, left = Plans(Path(sys.argv[1])), iter(range(int(sys.argv[2])))
desk = store.day(Planning())
store._store.set_trace_callback(lambda _: next(left, None) is None and os.kill(os.getpid(), 9))
store.keep(desk, desk.commit(X, 0))
os.kill(os.getpid(), 9)
"""


@pytest.mark.parametrize("statements", [*range(1, 9), 100])
def test_kill_9_during_a_commit_leaves_all_of_it_or_none(tmp_path, statements):
    with closing(Plans(tmp_path)) as store:
        store.put(small_plan(), "test", 0)
        desk = store.day(Planning())
        for key in ("one", "two"):
            store.keep(
                desk, desk.edit(X, edit("hold", train=key, station="a", until_s=at("13:00")), 0)
            )
        store.keep(desk, desk.submit(X, 0))
    killed = subprocess.run([sys.executable, "-c", KILLED, tmp_path, str(statements)], cwd=ROOT)
    with closing(Plans(tmp_path)) as store:
        desk = store.day(Planning())
    held = sum(
        train.calls[0].depart_s == at("13:00") for train in desk.timetable.plan.trains.values()
    )
    after = desk.version, held, len(list(desk.locks()))
    assert (killed.returncode, after) == (-9, (2, 2, 0) if statements == 100 else (1, 0, 2))
