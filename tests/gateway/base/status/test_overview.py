"""How control's status is put into words, and how a site is laid out."""

import time

import pytest

from gateway.base.status.overview import overview_of
from gateway.control.socket.protocol import LinkStatus, Status
from gateway.services.console.track_plan import figures_of
from specs.site_file import parse_site
from statemachines.wiring.station.locks import Locks
from tests.support.sites.crossings import CHAIN_ONLY, FULL, PLAIN

SITE = Locks(parse_site(PLAIN))


def overview(inputs=(), states=(), fault=None, trip=None):
    inputs = {f"hut.di{n}": True for n in (0, 1, 2, 4, 5, 6)} | {"hut.di3": False} | dict(inputs)
    coils = {f"hut.do{n}": True for n in range(3)}
    links = {"hut": LinkStatus(fault, 1, 0, 0.001)}
    return overview_of(
        SITE, Status(1, 1, time.monotonic() + 60, trip, dict(states), inputs, coils, links, [])
    )


@pytest.mark.parametrize(
    ("contact", "machine", "shown"),
    [
        (True, "clear", "clear"),
        (True, "clearing", "occupied"),
        (True, "returning", "unknown"),
        (None, "clear", "unknown"),
        (False, "clear", "occupied"),
    ],
)
def test_a_section_is_clear_only_once_confirmed(contact, machine, shown):
    assert overview({"hut.di0": contact}, {"section/lane/west": machine}).sections["west"] == shown


@pytest.mark.parametrize(
    ("up", "down", "shown"),
    [
        (True, False, "up"),
        (False, True, "down"),
        (False, False, "between"),
        (True, True, "unknown"),
        (True, None, "unknown"),
    ],
)
def test_barriers_are_shown_as_their_contacts_prove(up, down, shown):
    assert overview({"hut.di4": up, "hut.di3": down}).crossings["lane"].barriers == shown


@pytest.mark.parametrize("trouble", [{"fault": "silent"}, {"trip": "the gate"}])
def test_a_coil_is_unknown_across_a_lost_link_or_after_a_trip(trouble):
    well, troubled = overview().crossings["lane"], overview(**trouble).crossings["lane"]
    assert (well.pbr, well.lights) == ("up", "off")
    assert (troubled.pbr, troubled.lights) == ("unknown", "unknown")


def test_two_tracks_share_one_road_with_their_islands_under_it():
    site = parse_site(FULL)
    (figure,) = figures_of(Locks(site))
    (road,) = figure.roads
    islands = {track.island for track in site.crossings[road.crossing].tracks}
    assert {cell.section for cell in figure.cells if cell.column == road.column} == islands
    assert (road.first_row, road.last_row) == (0, 1)
    assert sorted(cell.section for cell in figure.cells) == sorted(site.sections)


def test_a_crossing_with_no_track_is_still_drawn():
    (figure,) = figures_of(Locks(parse_site(CHAIN_ONLY)))
    assert (len(figure.roads), figure.cells) == (1, [])
