"""A road beside the railway, and one that crosses it. The railway runs east and west."""

import pytest

from tests.support.vehicle.drives import EXTRACTS, SOURCES, false_cautions, late_cautions, town

pytestmark = pytest.mark.logic

IN_LINE = [(88, 700), (272, 900)]
# North over the crossing, and a side road from the west that joins it 30 m before.
JUNCTION = {"approaches": ((0, -30, 0, 0), (0, -400, 0, -30), (-400, -30, 0, -30))}
KNOWN = {
    "a road bearing": {"roads": "0"},
    "a track bearing": {"roads": "any", "known": {"track_bearing": 90}},
    "its neighbours": {"roads": "any", "neighbours": IN_LINE},
}


def eastwards(one, aside_m):
    """At 72 km/h, where the guard range is 220 m."""
    return {one.at(m, 20, 90, aside_m, way=90) for m in range(300, -100, -20)}


@pytest.mark.parametrize("known", KNOWN.values(), ids=KNOWN)
def test_a_list_tells_the_road_beside_from_the_road_across(car, known):
    assert eastwards(car(**known), aside_m=35) == {"none"}
    assert car(**known).at(215, 20) == "caution"


@pytest.mark.parametrize(
    "neighbours", [[], IN_LINE[:1], [(88, 700), (200, 900)], [(90, 9), (270, 9)]]
)
def test_with_no_line_of_neighbours_a_crossing_that_lies_ahead_counts(car, neighbours):
    assert car("any", neighbours=neighbours).at(200, 20, 90, aside_m=15, way=90) == "caution"


def test_three_railways_across_one_road_are_not_taken_for_one_beside_it(car):
    assert car("any", neighbours=[(0, 600), (180, 600)]).at(215, 20) == "caution"


@pytest.mark.parametrize("known", [*KNOWN.values(), {"roads": "any"}])
def test_one_that_could_turn_in_close_to_the_crossing_is_cautioned_before_the_turn(car, known):
    """At 10 m/s it takes 40 m to stop, which is 25 m before a turning 15 m from the rails."""
    assert car(**known).at(30, 10, 90, aside_m=15, way=90) == "caution"


@pytest.mark.parametrize("known", KNOWN.values(), ids=KNOWN)
def test_on_the_road_beside_it_is_slowing_for_a_turning_that_brings_the_caution(car, known):
    one = car(**known)
    assert {one.at(m, 14, 90, 30, way=90) for m in range(150, 40, -14)} == {"none"}
    assert one.at(39, 12, 90, 30, way=90) == "caution"
    assert {one.at(20, 0, None, 30, way=90) for _ in range(20)} == {"caution"}


@pytest.mark.parametrize(("before_m", "level"), [(30, "caution"), (90, "none")])
def test_one_parked_along_a_mapped_road_is_cautioned_once_it_moves(car, before_m, level):
    one = car(known=JUNCTION)
    assert [one.at(before_m, 0, None), one.at(before_m - 1, 2)] == [level, "caution"]


def test_on_a_mapped_side_road_the_caution_waits_until_it_is_needed(car):
    assert car(known=JUNCTION).at(105, 10) == "caution"
    assert car(known=JUNCTION).at(100, 10, 90, aside_m=-30, way=90) == "none"
    assert car(known=JUNCTION).at(5, 6, 90, aside_m=-30, way=90) == "caution"


@pytest.mark.slow
@pytest.mark.parametrize("name", EXTRACTS)
def test_on_real_roads_every_source_cautions_in_time_and_spares_many_who_pass_by(name):
    with town(name) as roads:
        over, past = roads.crossing_drives(3, seed=5), roads.passing_drives(100, seed=5)
        # Guards against getting worse on a small sample. The benchmark has the aim.
        for source, most in zip(SOURCES, (0.25, 0.4, 0.55, 0.65), strict=True):
            with roads.known_from(source) as (crossings, ids):
                crossed, late, missed = late_cautions(over, crossings, ids)
                ours, radius = false_cautions(past, crossings)
            assert (source, crossed > 50, late, missed) == (source, True, [], [])
            assert ours < most * radius, source
