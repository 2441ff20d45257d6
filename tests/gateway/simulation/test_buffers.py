"""Simulated trains at a terminus, under the real tables."""

import pytest

from gateway.simulation.world import World
from safety.gate.interlocking import Interlocking
from safety.gate.invariants import invariants_for
from statemachines.notation import facts
from statemachines.wiring import network_for
from tests.support.sites.terminus import SITE

TICK_S = 0.25


class Terminus:
    def __init__(self):
        self.world, self.now_s = World(SITE), 0.0
        self.box = Interlocking(network_for(SITE), invariants_for(SITE))
        self.run(SITE.interlocking.restart_release_s + 10)

    def run(self, seconds):
        for _ in range(round(seconds / TICK_S)):
            self.now_s += TICK_S
            self.world.advance(TICK_S, self.box.coils.get)
            inputs = {facts.link_up("hut").name: True}
            for channel, level in self.world.contacts().items():
                inputs |= facts.reading(channel, level)
            self.box.advance(self.now_s, inputs)
            assert not self.box.trip

    def give(self, subject, verb):
        self.box.advance(self.now_s, {facts.command(subject, verb).name: True})

    def bring(self, route):
        self.world.railway.send_train("A")
        self.give(f"route/{route}", "set")
        self.run(75)


@pytest.fixture
def terminus():
    return Terminus()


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
