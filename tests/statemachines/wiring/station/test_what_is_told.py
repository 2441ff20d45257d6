"""Each case is one that the meaning of a machine's input decides, and that no scenario reaches."""

import pytest

from statemachines.wiring import network_for
from statemachines.wiring.station import held_ahead
from statemachines.wiring.station.locks import Locks
from tests.support.sites.uncommon import BOTH_WAYS, FRAME
from tests.support.told import holds, reading, told

POINTS, SIGNAL, ROUTES = FRAME.points["w"], FRAME.signals["A"], FRAME.routes
LOCAL, CENTRAL = (f"station-control/town:{who}" for who in ("local", "central"))
FIRST, MIDDLE, LAST = "sub-route/c/A>d", "sub-route/d/c>e", "sub-route/e/d>B"


@pytest.fixture
def network():
    return network_for(FRAME)


def clear(sections):
    return [f"section/{name}:clear" for name in sections.split()]


def alarm(network, fact_name):
    return network.derived[f"alarm/{fact_name}"]


@pytest.mark.parametrize(
    ("route", "control", "lever", "button", "cancels"),
    [
        ("AC", LOCAL, (1, 1), 0, False),
        ("AC", LOCAL, ("unknown", "unknown"), 0, True),
        ("AC", LOCAL, (1, 1), "changing", True),
        ("AC", CENTRAL, (1, 0), 1, False),
        # The key cannot be read, so only what is seen to happen counts.
        ("AC", "", (1, 1), 1, True),
        ("AC", "", (1, 1), "unknown", False),
        ("AC", "", (1, 0), 0, True),
        ("AC", "", (1, "unknown"), 0, True),
        ("AC", "", ("unknown", 0), 0, False),
        ("AC", "", (0, 0), 0, False),
        # A button sets this one too, so its lever may stand back.
        ("AB", LOCAL, (0, 0), 0, False),
        ("AB", LOCAL, (1, 0), 0, True),
    ],
)
def test_a_lever_or_a_cancel_button_puts_a_route_back(
    network, route, control, lever, button, cancels
):
    source, (before, now) = ROUTES[route].lever, lever
    facts = (
        *reading(source, before, "@before"),
        *reading(source, now),
        *reading(SIGNAL.cancel, button),
    )
    assert told(network, f"route/{route}", "cancel", control, *facts) == cancels


def test_a_route_with_no_lever_and_no_cancel_button_stands_in_local_control(network):
    assert not told(network, "route/BE", "cancel", LOCAL)


def test_a_key_that_is_changing_over_gives_nobody_control(network):
    facts = reading(FRAME.stations["town"].key, "changing")
    assert told(network, "station-control/town", "key_unknown", *facts)
    assert not told(network, "station-control/town", "to_central", *facts)


def test_points_are_not_detected_while_their_other_input_is_changing_over(network):
    normal = reading(POINTS.normal, 1)
    assert told(network, "points/w", "at_normal", *normal, *reading(POINTS.reverse, 0))
    assert not told(network, "points/w", "at_normal", *normal, *reading(POINTS.reverse, "changing"))


@pytest.mark.parametrize(
    ("normal", "reverse", "raised"), [(0, 0, True), (0, "unknown", False), ("unknown", 0, False)]
)
def test_a_lost_link_is_not_reported_as_a_fault_of_the_points(network, normal, reverse, raised):
    facts = (
        "points/w:undetected",
        *reading(POINTS.normal, normal),
        *reading(POINTS.reverse, reverse),
    )
    assert holds(alarm(network, "points/w/undetected"), *facts) == raised


def test_a_lost_link_is_not_reported_as_a_failed_lamp_and_a_lamp_is_proved_only_if_fitted(network):
    assert holds(alarm(network, "signal/A/lamp-failure"), "lamp/A:dark", *reading(SIGNAL.lamp, 0))
    assert not holds(alarm(network, "signal/A/lamp-failure"), "lamp/A:dark")
    assert "lamp/B" not in network.machine
    assert "alarm/signal/B/lamp-failure" not in network.derived


def test_points_answer_the_console_by_the_control_of_their_own_station(network):
    call, other = "command/points/w/normal", "station-control/yard:central"
    assert told(network, "points/w", "call_normal", call, CENTRAL)
    assert not told(network, "points/w", "call_normal", call, other)


def test_green_looks_at_the_signal_that_the_locked_route_leads_to(network):
    assert told(network, "signal/A", "next_off", "route/AB:locked", "signal/B:proceed")
    assert not told(network, "signal/A", "next_off", "route/AB:locked", "signal/C:proceed")


def test_a_held_signal_is_cleared_again_only_by_a_request_for_the_route_that_is_locked(network):
    facts = CENTRAL, "route/AB:locked"
    assert told(network, "signal/A", "asked_again", *facts, "command/route/AB/set")
    assert not told(network, "signal/A", "asked_again", *facts, "command/route/AC/set")


def test_a_relay_chain_alone_protects_a_route_while_pbr_and_erpr_are_both_up(network):
    facts = "route/AC:locked", "points/w:reverse", "relay-chain/slip:pbr", *clear("c n")
    erpr = FRAME.crossings["slip"].obstruction.erpr
    assert told(network, "signal/A", "way_safe", *facts, *reading(erpr, 1))
    assert not told(network, "signal/A", "way_safe", *facts, *reading(erpr, 0))


@pytest.mark.parametrize(
    ("route", "held", "unlocked"),
    [
        ("BE", "route/AB:setting", True),
        ("AC", "route/AB:setting", False),
        ("AB", "lock-ahead/d:locked", False),
        ("AB", "lock-ahead/B/e:locked", False),
        # The route onward from a signal is meant to use that signal's overlap.
        ("BE", "lock-ahead/B/e:locked", True),
    ],
)
def test_a_route_waits_for_just_what_holds_its_track(network, route, held, unlocked):
    assert told(network, f"route/{route}", "unlocked", held) == unlocked


def test_every_section_of_an_approach_or_an_overlap_must_be_clear(network):
    assert told(network, "route/AB", "approach_clear", *clear("a b"))
    assert not told(network, "route/AB", "approach_clear", *clear("b"))
    assert told(network, "overlap/B/e", "clear", *clear("f g"))
    assert not told(network, "overlap/B/e", "clear", *clear("f"))


ENTERED = f"{MIDDLE}:entered@before"
OWN = ENTERED, f"{MIDDLE}:held@before", f"{LAST}:held@before"


@pytest.mark.parametrize(
    ("facts", "went_on"),
    [
        ([*OWN, *clear("a b")], True),
        ([*OWN, *reading(FRAME.sections["d"].clear, 0)], True),
        ([*OWN, *reading(FRAME.sections["e"].clear, 0)], True),
        ([*OWN, "presence/e:leaving@before"], True),
        ([*OWN, *clear("b")], False),
        ([*OWN[:2], *clear("a b")], False),
        ([*OWN[::2], *clear("a b")], False),
    ],
)
def test_a_first_section_is_left_only_by_its_own_train_and_never_by_a_dip(network, facts, went_on):
    assert told(network, FIRST, "went_on", *facts) == went_on


def test_a_lock_is_given_up_a_step_after_the_one_ahead_of_it(network):
    facts = "route/AB:active", f"{MIDDLE}:held@before"
    assert not told(network, FIRST, "given_up", *facts)
    assert told(network, FIRST, "given_up", *facts, f"{MIDDLE}:freeing@before")


def test_a_section_is_not_clear_for_its_lock_while_a_tail_is_leaving_it(network):
    assert told(network, MIDDLE, "clear", *clear("d"))
    assert not told(network, MIDDLE, "clear", *clear("d"), "presence/d:leaving")


def test_what_is_held_for_a_train_with_no_route_can_be_named():
    locks = Locks(FRAME)
    assert {"lock-ahead/d", "lock-ahead/B/e"} <= set(held_ahead.in_the_way(locks, ROUTES["AB"]))
    assert held_ahead.run_up_to(locks, locks.overlaps[0]) == ["e", "d", "c"]


def test_points_are_free_for_a_route_if_they_lie_right_or_all_their_sections_are_empty():
    def free(*facts):
        return told(network_for(BOTH_WAYS), "route/ZW", "points_free", "link/hut", *facts)

    assert free(*clear("c n"))
    assert not free(*clear("c"))
    assert free("points/w:normal")
    assert not free("points/w:normal", "sub-route/n/Y>c:held")


def test_points_that_two_stations_set_answer_the_console_only_if_both_do():
    network, facts = network_for(BOTH_WAYS), ("command/points/w/normal", CENTRAL)
    assert not told(network, "points/w", "call_normal", *facts)
    assert told(network, "points/w", "call_normal", *facts, "station-control/dock:central")


def test_a_signal_with_two_aspects_takes_no_notice_of_the_next():
    facts = "route/PQ:locked", "signal/Q:proceed"
    assert not told(network_for(BOTH_WAYS), "signal/P", "next_off", *facts)


def test_a_road_in_an_overlap_is_closed_for_a_train_with_no_route():
    network = network_for(BOTH_WAYS)
    assert not told(network, "crossing/lane", "train", *clear("r"))
    assert told(network, "crossing/lane", "train", *clear("r"), "lock-ahead/Q/p:locked")


def test_each_lock_has_one_machine(network):
    locks = [m.name for m in network.machines if m.table.name in ("sub-route", "overlap")]
    assert sorted(locks) == sorted(Locks(FRAME).names.values())
