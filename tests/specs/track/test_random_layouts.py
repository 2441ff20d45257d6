from contextlib import suppress
from itertools import combinations
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from specs.checks.national_rules import timing_findings
from specs.errors import InputError
from specs.site_file import site_warnings
from specs.track.route_conflicts import all_conflicts
from tests.specs.track.random_railway import Railway
from tests.specs.track.sketches import sketch

SEEDS = st.integers(0, 2**32).map(Random)
MORE = settings(max_examples=3 * settings().max_examples)
LINE = "line: {geometry: [[138, 36], [138.1, 36]], longest_train: 60 m}"


def key_of(row):
    return row.entry, row.exit, row.sections, tuple(sorted(map(str, row.points)))


@MORE
@given(SEEDS)
def test_the_derived_routes_are_those_of_a_naive_walk_and_conflict_where_they_share_rails(random):
    railway = Railway(random)
    site, walked = sketch(*railway.tracks()), railway.routes()
    assert sorted(map(key_of, site.routes.values())) == sorted(walked)
    conflicts = all_conflicts(site.routes)
    for (name, one), (other_name, other) in combinations(site.routes.items(), 2):
        if walked[key_of(one)] & walked[key_of(other)]:
            assert other_name in conflicts[name]
    assert not [text for text in site_warnings(site) if text.startswith("written route")]


@MORE
@given(SEEDS)
def test_a_careless_layout_is_accepted_or_refused_with_a_message(random):
    tracks = [track.split("|") for track in Railway(random, careless=True).tracks()]
    if random.random() < 0.1:
        one, other = random.choice(tracks), random.choice(tracks)
        one.insert(random.randrange(len(one)), random.choice(other))
    if random.random() < 0.1:
        one = random.choice(tracks)
        del one[random.randrange(len(one))]
    with suppress(InputError):
        site = sketch(
            *map("|".join, tracks),
            layout=random.choice(["", "overlap: 400 m", "alternative_overlaps: true"]),
            rest=random.choice(["", "rules: jp", LINE]),
            green=[f"S{number}" for number in range(0, 60, 2)],
            barriers=random.random() < 0.5,
        )
        timing_findings(site)
        site_warnings(site)
