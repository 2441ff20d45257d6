"""Simulated trains at a terminus, under the real tables."""

import pytest

from gateway.simulation.world import World
from tests.support.sites.simulated import Simulated
from tests.support.sites.terminus import SITE

TICK_S = 0.25


class Terminus(Simulated):
    def bring(self, route):
        self.world.railway.send_train("A")
        self.give(f"route/{route}", "set")
        self.run(75)


@pytest.fixture
def terminus():
    return Terminus(SITE, TICK_S)


def test_a_train_stands_at_the_buffers_until_its_starter_clears(terminus):
    assert "S" not in terminus.world.railway.starts
    terminus.bring("in")
    terminus.run(200)
    assert terminus.world.occupied() == {"platform"}
    terminus.give("route/out", "set")
    terminus.run(120)
    assert (terminus.world.railway.journeys, list(terminus.box.alarms)) == ([], [])
    assert terminus.box.runner.state("route/out") == "free"


def test_with_no_starter_it_leaves_the_way_that_it_came_once_the_points_allow(terminus):
    terminus.bring("stable")
    terminus.give("points/p1", "normal")
    terminus.run(200)
    assert terminus.world.occupied() == {"siding"}
    terminus.give("points/p1", "reverse")
    terminus.run(120)
    assert (terminus.world.railway.journeys, list(terminus.box.alarms)) == ([], [])


def test_a_train_stops_short_of_the_section_of_a_crossing_in_emergency():
    railway = World(SITE).railway
    railway.send_train("A")
    for _ in range(400):
        railway.advance(TICK_S, lambda coil: coil == SITE.signals["A"].proceed, {"lane"})
    assert railway.occupied() == {"app"}
