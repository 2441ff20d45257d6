import asyncio
import time

import pytest

from safety.gate.invariants import invariants_for
from safety.testing.events import Run, Wait
from safety.testing.generation.covering import plan_for
from safety.testing.generation.rest import resting_inputs
from safety.testing.generation.shrinking import shrunk
from safety.testing.generation.unreachable import ruled_out, ruled_out_quickly
from safety.testing.generation.walks import random_walk
from safety.testing.model import Model
from statemachines.runner.runner import Move
from statemachines.wiring import network_for
from statemachines.wiring.wire_names import Names
from tests.support.sites.crossings import site


def taken_by(runs, where):
    taken, network, rules = set(), network_for(where), invariants_for(where)
    for run in runs:
        model = Model(network, rules, run.start)
        for event in run.events:
            model.apply(event)
        assert model.interlocking.trip is None
        taken.update(model.moves)
    return taken


@pytest.mark.slow
@pytest.mark.parametrize("name", ["plain", "lights-only", "chain-only"])
def test_each_row_is_taken_or_ruled_out_and_no_walk_takes_one_that_is_ruled_out(name):
    network = network_for(site(name))
    plan = plan_for(network)
    rows = {Move(m.name, row) for m in network.machines for row in m.table.rows}
    assert not plan.undecided
    assert not ruled_out_quickly(network, plan.taken)
    assert taken_by(plan.runs, site(name)) == plan.taken == rows - plan.unreachable
    walks = [random_walk(network, plan.rest, seed, 150) for seed in range(30)]
    walked = taken_by(walks, site(name))
    assert not walked & plan.unreachable
    assert len(walked) > 0.6 * len(plan.taken)


@pytest.mark.slow
def test_no_row_that_a_run_takes_can_be_ruled_out():
    network = network_for(site("chain-only"))
    for move in plan_for(network).taken:
        assert ruled_out(network, move, time.monotonic() + 200, {}) is False


def test_rows_left_open_at_the_time_limit_count_as_reachable():
    plan = plan_for(network_for(site("plain")), limit_s=0)
    assert plan.undecided
    assert plan.undecided <= plan.reachable
    assert not plan.undecided & (plan.taken | plan.unreachable)


def test_rest_is_worked_out_from_the_tables():
    names = Names(site("plain"))
    rest = resting_inputs(network_for(site("plain")))
    low = {names.of(channel) for channel, value in rest.items() if not value}
    assert low == {"lane.barriers.down", "lane.reset"}


def test_a_walk_depends_only_on_its_seed():
    network = network_for(site("plain"))
    first, again, other = (random_walk(network, resting_inputs(network), n, 40) for n in (1, 1, 2))
    assert first == again
    assert first.events != other.events


def test_shrinking_keeps_only_what_the_failure_needs():
    async def fails(run):
        return {Wait(3), Wait(17)} <= set(run.events)

    run = Run("long", {}, tuple(map(Wait, range(1, 30))))
    assert asyncio.run(shrunk(run, fails, 200)).events == (Wait(3), Wait(17))
