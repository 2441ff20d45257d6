"""Keeps the soak itself in working order."""

from contextlib import closing

import pytest

from tests.soak.growth import require_level
from tests.soak.month import HOUR_S, Month
from tests.support.processes import scene


@scene
async def test_an_hour_of_the_month_runs_its_trains_and_replays(tmp_path):
    month = Month(tmp_path, seed=1)
    async with month.running:
        with closing(month.store):
            await month.start()
            await month.shift(HOUR_S, restarts=True, pairs=2)
            await month.replay_the_day()
    assert month.counts["trains"] == 4
    assert any(what.startswith("faults") for what in month.counts)


def test_growth_is_found_but_warming_up_is_not():
    require_level("warming", [{"descriptors": min(n, 2)} for n in range(9)])
    with pytest.raises(AssertionError, match="leaking grows"):
        require_level("leaking", [{"descriptors": n // 3} for n in range(9)])
