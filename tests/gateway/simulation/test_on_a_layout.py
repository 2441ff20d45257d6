"""Simulated trains follow a layout's rails, under the real machines."""

import pytest

from specs.formats.layouts.importing import import_layout
from specs.site_file import parse_site
from tests.support.needs import shared
from tests.support.sites import junction
from tests.support.sites.simulated import Simulated

pytestmark = pytest.mark.logic
PUBLISHED = [
    "ts2/drain.json",
    "ts2/gretz-armainvilliers.json",
    "swtbahn/swtbahn-lite.bahn",
    "swtbahn/swtbahn-standard.bahn",
    "osrd/tiny_infra.json",
    "osrd/overlapping_routes.json",
    "osrd/example_script.json",
    "osrd/tiny_infra.railml3.xml",
    "railplot/eidsvoll.railml",
    "planpro/p-hausen.content.xml.gz",
]


def test_a_train_stables_in_the_siding_and_leaves_over_the_crossover():
    line = Simulated(parse_site(junction.TEXT))
    assert list(line.world.railway.starts) == ["D1", "D4", "U2"]
    line.world.railway.send_train("D1")
    line.give("route/D1-Stop", "set")
    line.run(150)
    assert line.world.occupied() == {"yard"}
    line.give("route/Y1-North", "set")
    line.run(150)
    assert " ".join(line.passed) == "d1 d2 d3 spur trap yard trap spur d3 d2 u2 u1"
    assert (line.world.railway.journeys, list(line.box.alarms)) == ([], [])


def test_a_train_goes_where_the_blades_lead_whatever_a_written_row_says():
    row = "{entry: D1, exit: D3, sections: d2 d3 d4, points: 11:N 12:R, flank: 13:R}"
    written = f"stations: {{halt: {{routes: {{D1-D3: {row}}}}}}}"
    line = Simulated(parse_site(junction.TEXT + written))
    line.world.railway.send_train("D1")
    line.give("route/D1-D3", "set")
    line.run(100)
    assert line.world.occupied() == {"yard"}


@pytest.mark.parametrize("file", PUBLISHED)
def test_a_published_layout_carries_a_train_over_a_route(file):
    site = parse_site(import_layout(shared(f"data/layouts/{file}")).text)
    line = Simulated(site, tick_s=0.25)
    starts = line.world.railway.starts
    lengths_m = {
        name: sum(site.sections[one].length_m for one in (*starts[route.entry], *route.sections))
        for name, route in site.routes.items()
        if route.entry in starts
    }
    route = site.routes[name := min(lengths_m, key=lengths_m.get)]
    line.world.railway.send_train(route.entry)
    line.give(f"route/{name}", "set")
    for _ in range(1000):
        line.run(0 if route.sections[-1] in line.passed else 1)
    assert set(line.passed) >= set(route.sections)
    assert list(line.box.alarms) == []
