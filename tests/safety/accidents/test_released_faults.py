"""The sites whose faults release 1 had, with layouts: its tables have the accidents, ours do not.

The other sites in that folder have none that the model can show. Their faults keep a road closed or
a signal off, or need a vehicle to stand foul of a track that does not join its own.
"""

import math

import pytest
from ruamel.yaml import YAML

from safety.accidents.finding.by_solver import BySolver
from safety.accidents.finding.field import Field
from safety.accidents.finding.hunt import Hunt
from safety.accidents.finding.scopes import Scope
from safety.accidents.finding.stories import Teller
from safety.accidents.judgement import judged
from safety.accidents.railway import Railway
from safety.testing.scenarios import play
from safety.trains.moves import Move, Verb
from specs.files.yaml_text import yaml_text
from specs.site_file import parse_site
from statemachines.wiring import network_for
from tests.safety.accidents import released
from tests.support.needs import shared

pytestmark = [pytest.mark.logic, pytest.mark.slow]

PLATFORM = (
    "open end W | section app, 400 m | signal S forward | section road, 60 m, crossing lane"
    "| section plat, 200 m | buffer Buffers",
)
HALT = (
    "open end W | section app, 400 m | signal H forward | section plat, 200 m | signal S forward"
    "| section road, 20 m, crossing lane | section out, 400 m, one way forward | open end East",
)
TERMINUS = (
    "open end W | section app, 400 m | signal A forward | section t1, 30 m | section t2, 200 m"
    "| section p, 40 m, points p1 facing | section main, 200 m | buffer Main",
    "branch of p1 | section bay, 120 m | buffer Bay",
)
CONVERGING = (
    "open end W | section app, 800 m | signal A forward | section t1, 200 m | section t2, 1500 m"
    "| section p, 40 m, points p1 trailing | section out, 400 m, one way forward | open end East",
    "buffer Bay | section bay, 120 m | signal B forward | branch of p1",
)
TWO_ENDS = (
    "open end W | section app, 400 m | signal A forward | section p, 50 m, points p21 facing"
    "| section main, 200 m, one way forward | open end East",
    "branch of p21 | section q, 50 m, derailer p21B, worked by p21 | section siding, 200 m"
    "| buffer Siding",
)
FACING = (
    "open end W | section app, 1200 m | signal A forward | section p, 50 m, points p1 facing"
    "| section main, 200 m, one way forward | open end East",
    "branch of p1 | section loop, 200 m, one way forward | open end Loop",
)
WITH_NO_FAILURE = {
    "barriers-rise-under-a-train": (PLATFORM, "road-warned/lane"),
    "crossing-in-a-station": (HALT, "road-warned/lane"),
    "rules-without-tracks": (HALT, "road-warned/lane"),
    "junction": (TERMINUS, "no-"),
    "restart-frees-track-ahead": (CONVERGING, "no-"),
    "safe-reading-misses-second-end": (TWO_ENDS, "no-derailment/p21"),
}
WITH_ONE = [
    ("junction", TERMINUS, Move(Verb.MISS, "main")),
    ("junction", TERMINUS, Move(Verb.MISS, "t1")),
    ("supply-dip-releases-route", FACING, Move(Verb.DIP, "hut")),
    ("signal-clears-over-failed-lamps", PLATFORM, Move(Verb.DARKEN, "lane")),
]


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return released.unpack(tmp_path_factory.mktemp("release"))


def with_a_layout(folder, tracks):
    """Its wires and rows stay as they are. What a layout says is taken out."""
    keys = YAML(typ="safe").load(shared(f"faults/{folder}/site.yaml"))
    keys.pop("ends")
    for section in keys["sections"].values():
        del section["length"]
    entries = {f"t{n}": [e.strip() for e in track.split("|")] for n, track in enumerate(tracks)}
    keys["layout"] = {"speed": "40 km/h", "overlap": "none", "tracks": entries}
    return parse_site(yaml_text(keys))


def on_the_release(release, folder, site, *failures):
    return Railway(
        site, released.network_of(shared(f"faults/{folder}/site.yaml"), release), failures
    )


@pytest.mark.parametrize("folder", WITH_NO_FAILURE)
def test_the_release_has_an_accident_where_we_are_proved(release, folder):
    tracks, accident = WITH_NO_FAILURE[folder]
    site = with_a_layout(folder, tracks)
    (story,) = Hunt(on_the_release(release, folder, site), math.inf).stories([list(site.sections)])
    print(*story.scenes, sep="\n")
    assert str(story.accident).startswith(accident)
    assert play(story.scenario, site) is None
    today = judged(site, network_for(site), math.inf, lambda _: None)
    assert [one.name for one in today.results if not one.proved] == []


@pytest.mark.parametrize(("folder", "tracks", "failure"), WITH_ONE, ids=lambda x: str(x)[:16])
def test_the_release_has_an_accident_after_the_failure_of_that_fault(
    release, folder, tracks, failure
):
    """With no restart and no emergency release, which could do harm without it."""
    railway = on_the_release(release, folder, site := with_a_layout(folder, tracks), failure)
    runs = BySolver(Field(railway)).runs(Scope(frozenset(site.sections), failure), math.inf)
    teller = Teller(railway)
    story = next(filter(None, (teller.story(end, run, failure) for end, run in runs if end)))
    print(*story.scenes, sep="\n")
    assert any(step.railway == str(failure) for step in story.scenario.steps)
