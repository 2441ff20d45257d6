"""Layouts at the edges of the derivation's rules. Each expected value is worked out by hand."""

import pytest

from specs.errors import InputError
from specs.site.station import Route, Setting
from specs.site_file import site_warnings
from specs.track.derived import paths, routes
from specs.track.derived.site import derivation_for
from specs.track.route_conflicts import reason_for_conflict
from tests.specs.track.sketches import LOOP, row, sketch, words

FROM_A = "open end West | section w, 500 m | signal A forward"
BEYOND = "section b1, 50 m | section b2, 50 m | section b3, 100 m | open end East"
TO_STOP = "signal A forward | section e, 100 m | buffer Stop"


def test_a_train_may_not_go_out_of_sight_and_come_back_on_its_way_to_an_end():
    site = sketch(
        f"{FROM_A} | section a, 50 m | undetected, 50 m | section b, 50 m | open end East"
    )
    assert not site.routes


def test_a_route_that_goes_out_of_sight_towards_an_open_end_is_a_main_one():
    site = sketch(f"{FROM_A} | section a, 50 m | undetected, 50 m | open end East")
    assert site.routes["A-East"].kind == "main"


def test_a_gateway_takes_so_many_routes_and_no_more(monkeypatch):
    monkeypatch.setattr(paths, "MOST_ROUTES", 4)
    assert len(sketch(*LOOP).routes) == 4
    monkeypatch.setattr(paths, "MOST_ROUTES", 3)
    with pytest.raises(InputError, match="more than the 3 routes of one gateway"):
        sketch(*LOOP)


FORK = (
    f"{FROM_A} | section a, 600 m | signal B forward | section p, 40 m, points 1 facing"
    "| section e, 500 m | open end East",
    "branch of 1 | section n, 500 m | open end North",
)


def test_alternative_overlaps_count_towards_that_limit(monkeypatch):
    monkeypatch.setattr(routes, "MOST_ROUTES", 4)
    assert len(sketch(*FORK, layout="alternative_overlaps: true").routes) == 4
    monkeypatch.setattr(routes, "MOST_ROUTES", 3)
    with pytest.raises(InputError, match="their overlaps give more than the 3 routes"):
        sketch(*FORK, layout="alternative_overlaps: true")


def test_an_alternative_overlap_that_is_short_gives_no_route():
    site = sketch(FORK[0], FORK[1].replace("500 m", "20 m"), layout="alternative_overlaps: true")
    assert "A-B-2" not in site.routes


def test_a_route_takes_so_many_sections_and_no_more():
    def line(count):
        return sketch(
            f"{FROM_A} | {'|'.join(f'section s{n}, 9 m' for n in range(count))} | buffer Z"
        )

    assert len(line(80).routes["A-Z"].sections) == 80
    with pytest.raises(InputError, match="route A-Z has more than 80 sections"):
        line(81)


def test_the_name_of_a_route_between_long_names_leaves_room_for_a_number():
    site = sketch(
        f"{FROM_A.replace(' A ', ' ' + 'A' * 60 + ' ')} | section a, 50 m | buffer {'Z' * 60}"
    )
    assert list(site.routes) == ["A" * 29 + "-" + "Z" * 29]


@pytest.mark.parametrize(
    ("run", "overlap"),
    [
        ("section a, 600 m, 31 km/h", "b1"),
        ("section a, 600 m, 41 km/h", "b1 b2"),
        ("section a, 300 m, 60 km/h | section a2, 300 m, 30 km/h", "b1 b2"),
    ],
)
def test_an_overlap_goes_by_the_highest_speed_on_the_rails_of_the_route(run, overlap):
    site = sketch(f"{FROM_A} | {run} | signal B forward | {BEYOND}")
    assert row(site, "A-B", "overlap") == (overlap,)


def test_a_route_to_an_end_has_no_overlap_to_fall_short():
    site = sketch(f"{FROM_A} | section a, 600 m | open end East")
    assert derivation_for(site).routes["A-East"].overlap.short_by_m == 0


def test_an_overlap_ends_where_detection_does():
    site = sketch(
        f"{FROM_A} | section a, 600 m | signal B forward | section b, 50 m | undetected, 50 m"
        "| section c, 500 m | open end East"
    )
    assert row(site, "A-B", "overlap") == ("b",)
    assert any("150 m short" in warning for warning in site_warnings(site))


def test_an_overlap_takes_coupled_points_as_the_route_has_them_and_holds_them_too():
    site = sketch(
        f"{FROM_A} | section q, 40 m, points 2 facing, worked by 1 | section a, 600 m"
        "| signal B forward | section p, 40 m, points 1 facing | section e, 20 m | open end East",
        "branch of 1 | section n, 500 m | open end North",
        "branch of 2 | section s, 500 m | open end South",
    )
    assert row(site, "A-B", "points", "overlap") == ("1:normal", "p e 1:normal")


OVAL = "joint J | section w, 100 m | signal A forward | section a, 100 m | {} | joint J"


@pytest.mark.parametrize(
    ("rest", "overlap"),
    [
        ("signal B forward | section b, 50 m", "b w"),
        ("section m, 100 m | signal B forward | section b, 50 m", "b w"),
        ("section m, 100 m | signal B forward | section m, 30 m | section b, 50 m", "b w"),
    ],
)
def test_an_overlap_round_an_oval_stops_short_of_its_own_route(rest, overlap):
    site = sketch(OVAL.format(rest), layout="overlap: 900 m")
    assert row(site, "A-B", "overlap") == (overlap,)


def test_an_overlap_round_a_balloon_does_not_come_back_into_the_berth():
    site = sketch(
        "open end West | section w, 500 m | signal A forward | section p, 40 m, points 1 facing"
        "| section p, 100 m | signal B forward | section b, 100 m | joint J",
        "joint J | section p, 50 m | branch of 1",
        layout="overlap: 900 m",
    )
    assert row(site, "A-B", "overlap") == ("b",)


def test_an_overlap_does_not_run_straight_from_the_berth_back_into_its_route():
    site = sketch(
        f"{FROM_A} | section p, 40 m, points 1 facing | section m, 100 m | signal B forward"
        "| section p, 50 m | branch of 1"
    )
    assert row(site, "A-B", "sections", "overlap") == ("p m", "")


def test_only_signals_have_paths_arriving_at_them():
    arriving = derivation_for(sketch(*LOOP)).arriving
    assert {name for name, some in arriving.items() if some} == {"B", "C"}


def flank(*tracks, route="A-East", **options):
    return derivation_for(sketch(*tracks, **options)).routes[route].flank


SIDING = f"{FROM_A} | section p, 40 m, points 1 trailing | section e, 500 m | open end East"


def test_a_flank_is_searched_from_the_leg_that_is_not_taken_and_from_no_other():
    found = flank(SIDING, "buffer Stop | section y, 90 m | branch of 1")
    assert [piece.name for _, piece in found.guards] == ["Stop"]
    assert found.open_to == []


def test_points_that_are_the_last_thing_before_the_exit_have_their_flank_too():
    found = flank(
        SIDING.replace("| section e, 500 m", ""), "buffer Stop | section y, 90 m | branch of 1"
    )
    assert found.sections == ("y",)


def test_a_flank_section_that_other_movements_use_in_part_is_not_asked_for():
    found = flank(
        SIDING, "buffer Stop | section y, 90 m | signal Y forward | section y, 20 m | branch of 1"
    )
    assert found.sections == ()


def test_points_that_face_away_from_the_route_stop_nothing_so_both_their_legs_are_searched():
    found = flank(
        SIDING,
        "buffer Stop | section y, 90 m | section q, 40 m, points 2 trailing | branch of 1",
        "buffer Dock | section z, 90 m | branch of 2",
    )
    assert (found.settings, set(found.sections)) == ((), {"q", "y", "z"})


def test_of_points_that_the_route_holds_only_the_leg_that_they_lie_for_is_searched():
    found = flank(
        SIDING,
        "buffer Stop | section y, 90 m | section q, 40 m, points 2 trailing, worked by 1"
        "| branch of 1",
        "buffer Dock | section z, 90 m | branch of 2",
    )
    assert set(found.sections) == {"q", "y"}


def test_a_flank_ends_at_the_routes_own_path_and_overlap():
    unsignalled = [track.replace("| signal C forward", "") for track in LOOP]
    found = flank(*unsignalled, route="A-B", layout="overlap: 40 m")
    assert (found.settings, found.sections) == ((), ("loop",))
    assert [piece.name for _, piece in found.guards] == ["2"]
    found = flank(*(track.replace("| signal B forward", "") for track in unsignalled))
    assert [piece.name for _, piece in found.guards] == ["2", "1"]


@pytest.mark.parametrize(("signal", "route"), [("", "A-East"), ("| signal B forward", "A-B")])
def test_a_flank_ends_at_a_diamond_that_the_route_or_its_overlap_holds(signal, route):
    found = flank(
        f"{FROM_A} | section p, 40 m, points 1 facing | section a, 90 m {signal}"
        "| section x, 40 m, diamond X | section e, 500 m | open end East",
        "branch of 1 | section y, 90 m | across X forward | section z, 90 m | buffer Dock",
        route=route,
    )
    assert [piece.name for (leg, _), piece in found.guards if leg.name == "1"] == ["X"]


def test_a_flank_never_calls_points_against_the_overlap():
    site = sketch(
        f"{FROM_A} | section p, 40 m, points 1 trailing | section a, 600 m | signal B forward"
        "| section q, 40 m, points 3 trailing, worked by 2 | section e, 500 m | open end East",
        "buffer Stop | section y, 90 m | section r, 40 m, points 2 facing | branch of 1",
        "branch of 2 | section z, 90 m | buffer Dock",
        "buffer Bay | section x, 90 m | branch of 3",
    )
    assert Setting("2", "normal") in site.routes["A-B"].overlap
    assert set(site.routes["A-B"].flank) == {"r", "y"}


def approach(*tracks, route="A-Stop", **options):
    site = sketch(*tracks, **options)
    return *row(site, route, "approach", "outer_approach"), site.routes[route].always_timed


THREE = "section a, 250 m{} | section b, 250 m{} | section c, 250 m{}"
SLOW, FAST = ", 36 km/h", ", 72 km/h"


@pytest.mark.parametrize(
    ("before", "speeds", "sections"),
    [
        # Braking takes 100 m from the slow speed, 400 m from the fast and 900 m from the layout's.
        ("open end West | section w, 900 m | signal Z forward", (SLOW, SLOW, SLOW), "c"),
        ("open end West | section w, 900 m | signal Z forward", (FAST, SLOW, SLOW), "b c"),
        ("open end West", (SLOW, SLOW, SLOW), "c"),
        ("open end West", (FAST, SLOW, SLOW), "b c"),
        ("open end West | section w, 900 m | signal Z forward, fixed", (SLOW, SLOW, SLOW), "c"),
    ],
)
def test_an_approach_goes_by_the_highest_speed_on_the_way_to_its_signal(before, speeds, sections):
    track = f"{before} | {THREE.format(*speeds)} | {TO_STOP}"
    assert approach(track, speed="108 km/h")[0] == sections


def test_a_way_in_that_no_route_takes_does_not_lengthen_an_approach():
    found = approach(
        f"open end West | section w, 900 m{SLOW} | signal Z forward"
        f"| section p, 40 m, points 1 trailing{SLOW} | section b, 250 m{SLOW}"
        f"| section c, 250 m{SLOW} | {TO_STOP}",
        "buffer Dock | section y, 90 m | branch of 1",
    )
    assert found == ("c", "", False)


@pytest.mark.parametrize(
    ("behind", "found"),
    [
        ("section a, 50 m | undetected, 50 m | section c, 50 m", ("c", "a", True)),
        ("section a, 50 m | undetected, 50 m", ("", "a", False)),
        ("section a, 50 m, one way backward | section c, 50 m", ("c", "", False)),
        ("section a, 50 m | signal F forward, fixed | section c, 50 m", ("c", "", False)),
        ("section a, 50 m | signal F backward, fixed | section c, 50 m", ("a c", "", False)),
        ("section a, 50 m | signal F backward, fixed | section a, 20 m", ("a", "", False)),
        ("section a, 50 m | section c, 400 m", ("c", "", False)),
        ("section a, 50 m | section c, 399.5 m", ("a c", "", False)),
    ],
)
def test_an_approach_takes_all_the_track_in_reach_from_which_a_train_can_come(behind, found):
    assert approach(f"buffer West | {behind} | {TO_STOP}") == found


@pytest.mark.parametrize(
    ("behind", "plain"),
    [
        ("section p, 40 m, points 1 trailing | section b, 50 m | section c, 50 m", "b c"),
        (
            "section p, points 1 trailing | section p, 50 m | section b, 9 m | section c, 9 m",
            "b c",
        ),
        ("section p, 40 m, points 1 trailing | section p, 50 m", "p"),
    ],
)
def test_the_plain_part_of_an_approach_ends_before_a_junctions_section(behind, plain):
    track = f"buffer West | section w, 50 m | {behind} | {TO_STOP}"
    assert approach(track, "buffer Dock | section y, 90 m | branch of 1")[0] == plain


def test_a_signal_at_the_very_edge_of_the_layout_has_no_approach():
    assert approach(f"open end West | {TO_STOP}") == ("", "", False)


def test_a_green_before_it_puts_the_whole_route_between_them_in_the_approach():
    between = THREE.format("", "", "")
    track = f"buffer West | section w, 250 m | signal Z forward | {between} | {TO_STOP}"
    assert approach(track, green=["Z"]) == ("a b c", "w", False)


def ways_back(*tracks):
    """Against the trains that come to signal A: the names of what each way passes."""
    start = derivation_for(sketch(*tracks)).graph.past("A").back
    found = paths.walks(start, backwards=True)
    return [words(step.piece.name or step.piece.section for step in steps) for steps in found]


def test_a_walk_backwards_ends_at_a_signal_that_faces_the_train_or_at_an_end():
    track = "buffer West | section w, 9 m | signal Z {} | section a, 9 m |" + TO_STOP
    assert ways_back(track.format("forward")) == ["a Z"]
    assert ways_back(track.format("backward")) == ["a Z w West"]


def test_a_walk_backwards_round_a_balloon_ends_where_it_meets_its_own_points_again():
    found = ways_back(
        f"joint J | section r, 90 m | section p, points 1 trailing | section a, 9 m | {TO_STOP}",
        "joint J | section s, 90 m | branch of 1",
    )
    assert [(way.split()[:2], way.split()[-1]) for way in found] == [(["a", "1"], "1")] * 2


def test_a_walk_backwards_ends_at_points_whose_two_legs_join_each_other():
    found = ways_back(f"branch of 1 | section p, points 1 trailing | section a, 9 m | {TO_STOP}")
    assert found == ["a 1 1"] * 2


def test_a_walk_backwards_goes_on_over_a_slip_that_it_meets_again():
    found = ways_back(
        f"joint J | section r, 90 m | section x, 40 m, double slip X | section a, 9 m | {TO_STOP}",
        "joint J | section s, 90 m | across X forward | section d, 90 m | buffer Dock",
    )
    assert [way.split()[-1] for way in found] == ["Dock"] * 2


def test_a_walk_backwards_does_not_pass_coupled_points_that_lie_against_it():
    found = ways_back(
        "buffer West | section q, 40 m, points 2 facing, worked by 1"
        f"| section p, 40 m, points 1 trailing, branch is normal | section a, 9 m | {TO_STOP}",
        "buffer Dock | section y, 90 m | branch of 1",
        "branch of 2 | section z, 90 m | buffer Bay",
    )
    assert found == ["a 1 y Dock"]


def test_a_walk_from_the_rails_of_an_oval_with_no_signal_ends_only_if_it_goes_backwards():
    site = sketch("joint J | section a, 90 m | section b, 90 m | joint J")
    start = next(piece for piece in derivation_for(site).graph.pieces if piece.section).ways[0][0]
    assert list(paths.walks(start)) == []
    assert [steps[-1] for steps in paths.walks(start, backwards=True)] == [start]


@pytest.mark.parametrize(
    ("one", "other", "reason"),
    [
        ({"points": "1:N"}, {"points": "1:R"}, "they need points 1 to lie opposite ways"),
        ({"points": "1:N", "sections": "a b"}, {"points": "1:N", "sections": "b"}, "both take b"),
        ({"overlap": "z"}, {}, "both take z"),
        ({}, {"overlap": "a"}, "both take a"),
        ({"flank": "y z"}, {}, "one takes z, which the other needs clear"),
        ({}, {"flank": "a"}, "one takes a, which the other needs clear"),
        ({"flank": "z"}, {"sections": "z a"}, "both take a"),
        ({}, {}, "both start at A"),
    ],
)
def test_a_conflict_is_given_its_plainest_reason(one, other, reason):
    first = Route(**{"entry": "A", "exit": "B", "sections": "a"} | one)
    second = Route(**{"entry": "A", "exit": "C", "sections": "z"} | other)
    assert reason_for_conflict(first, second) == reason
