"""Trains in metres and seconds on the example line, with a signaller who does anything at all."""

from contextlib import suppress
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.world import World
from safety.gate.invariants import invariants_for
from safety.testing.events import Cut, Give, Restart, Restore, SetInputs, Wait
from safety.testing.model import Model
from specs.examples import DEMO_SITE
from specs.site_file import load_site
from statemachines.notation.network import Command
from statemachines.wiring import network_for
from tests.support.accidents import accidents_in

TICK_S = 0.5


@cache
def example():
    site = load_site(DEMO_SITE)
    return site, network_for(site), invariants_for(site)


class Line:
    def __init__(self):
        self.site, network, rules = example()
        self.world = World(self.site)
        self.railway = self.world.railway
        self.model = Model(network, rules, self.world.contacts())
        self.sent, self.accidents = 0, accidents_in(self.world)

    def give(self, subject, verb):
        self.model.apply(Give(Command(subject, verb)))

    def send(self, signal):
        # Three can already box each other in, which no interlocking prevents.
        if len(self.railway.journeys) < 3:
            with suppress(ActionRefusedError):
                self.railway.send_train(signal)
                self.sent += 1

    def run(self, seconds):
        model = self.model
        for _ in range(int(seconds / TICK_S)):
            coils = model.interlocking.coils
            self.world.advance(
                TICK_S, lambda coil, coils=coils: coils[coil] and coil.panel not in model.cut
            )
            assert self.accidents == []
            contacts = self.world.contacts()
            if changes := {c: v for c, v in contacts.items() if model.wires[c] != v}:
                model.apply(SetInputs(changes))
            model.apply(Wait(TICK_S))
            assert model.interlocking.trip is None

    def near_a_train(self, number):
        """A route from the signal ahead of a train, or else any route."""
        ahead = [
            n for j in self.railway.journeys for n in self.railway.routes_from.get(j.signal, ())
        ]
        return (ahead or list(self.site.routes))[number % (len(ahead) or len(self.site.routes))]

    def signal_them_through(self, within_s):
        for _ in range(within_s // 4):
            for journey in self.railway.journeys:
                for name in self.railway.routes_from.get(journey.signal, ()):
                    self.give(f"route/{name}", "set")
            self.run(4)
            if not self.railway.journeys:
                return True
        return False


def test_two_trains_pass_each_other_and_leave_at_the_far_ends():
    line = Line()
    line.send("A1"), line.send("D2")
    assert (line.sent, line.signal_them_through(900)) == (2, True)
    assert not line.model.interlocking.alarms


DEEDS = ["ahead"] * 8 + ["anywhere"] * 4 + ["cancel"] * 3 + ["points"] * 3 + ["train"] * 2
MOVES = st.tuples(
    st.sampled_from([*DEEDS, "restart", "cut"]),
    st.integers(0, 999),
    st.sampled_from([0, 1, 3, 8, 20]),
)


@pytest.mark.slow
@settings(max_examples=12)
@given(st.lists(MOVES, min_size=80, max_size=80))
def test_no_requests_or_cancellations_bring_a_collision_or_move_points_under_a_train(moves):
    line = Line()
    site, routes = line.site, list(line.site.routes)
    line.run(16)
    line.send("A1"), line.send("D2")
    for deed, number, pause_s in moves:
        match deed:
            case "ahead" | "cancel":
                line.give(f"route/{line.near_a_train(number)}", "set" if deed == "ahead" else deed)
            case "anywhere":
                line.give(f"route/{routes[number % len(routes)]}", ("set", "cancel")[number > 500])
            case "points":
                name = list(site.points)[number % len(site.points)]
                line.give(f"points/{name}", ("normal", "reverse")[number > 500])
            case "train":
                line.send(("A1", "D2")[number % 2])
            case "restart":
                line.model.apply(Restart())
            case "cut":
                line.model.apply(Cut(panel := list(site.panels)[number % len(site.panels)]))
                line.run(1)
                line.model.apply(Restore(panel))
        line.run(pause_s)
    # Once every train has stopped, what a lost link left locked is released, and they go on.
    for name in routes:
        line.give(f"route/{name}", "cancel")
    line.run(90)
    for name in routes:
        line.give(f"route/{name}", "release")
    assert len(line.railway.journeys) > 2 or line.signal_them_through(1200)
