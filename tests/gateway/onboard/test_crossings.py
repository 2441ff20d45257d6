import bz2
import gzip
import json
import shutil
import sqlite3
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from gateway.cli import app
from gateway.onboard.database import opened
from specs.errors import InputError
from tests.support.needs import shared

pytestmark = pytest.mark.logic

VERSION_1 = Path(__file__).parents[2] / "releases/1/crossings.db"
OSM = """<?xml version="1.0" encoding="{declared}"?>
<osm version="0.6">
<node id="1" lat="48.4" lon="15.6"><tag k="railway" v="level_crossing"/></node>
<node id="2" lat="48.401" lon="15.6"/>
<way id="3"><nd ref="1"/><nd ref="2"/><tag k="highway" v="service"/><tag k="name" v="{name}"/></way>
</osm>
"""


def run(*arguments):
    done = CliRunner().invoke(app, ["crossings", *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def imported(file, db, *options):
    return json.loads(run("import", file, "--db", db, "--json", *options))


def stored(db):
    with opened(db) as crossings:
        return sorted(crossings, key=lambda one: one.id)


@pytest.mark.parametrize(
    ("name", "rows", "crossings", "skipped"),
    [
        ("fra_indiana_macog.csv", 656, 570, {"closed": 10, "underpass": 47, "bridge": 29}),
        ("japan_crossing.csv", 27_836, 27_836, {}),
        ("caltrain_osm_points.csv", 346, 157, {"not a crossing": 189}),
        ("harrisburg.osm.pbf", 45, 21, {"disused track": 5}),
        ("krems.osm", 21, 17, {}),
    ],
)
def test_a_real_list_imports_once_and_comes_back_from_geojson(
    tmp_path, name, rows, crossings, skipped
):
    file, db = shared(f"data/crossings/{name}"), tmp_path / "db"
    found = imported(file, db)
    assert (found["rows"], found["crossings"], found["skipped"]) == (rows, crossings, skipped)
    assert imported(file, db) == found
    run("export", tmp_path / "out.geojson", "--db", db)
    imported(tmp_path / "out.geojson", tmp_path / "again")
    assert stored(tmp_path / "again") == stored(db)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Longitude,Name,Latitude\n-70.25,a,-33.5", []),
        ("x,y,lat,lon\n500000,6000000,-33.5,-70.25", []),
        ("A title\n\nLAT;LONG\n-33,5;-70,25", []),
        ("緯度,経度\n33°30'00\"S,70° 15' W", []),
        ('geometry\n"POINT (-70.25 -33.5)"', []),
        ('Lat/Lon\n"-33.5, -70.25"', []),
        ('{"type": "Point", "coordinates": ["-70.25", "-33.5"]}', []),
        ("position\n70.25W 33.5S", []),
        ('where\n"-70.25,-33.5"', ["--position", "where", "--order", "lon,lat"]),
        ("b,a\n-70.25,-33.5", ["--lat", "a", "--lon", "b"]),
    ],
)
def test_coordinates_are_found_however_they_are_written(tmp_path, text, options):
    (tmp_path / "list.csv").write_text(text)
    imported(tmp_path / "list.csv", tmp_path / "db", *options)
    assert [(one.lat, one.lon) for one in stored(tmp_path / "db")] == [(-33.5, -70.25)]


def test_a_later_spreadsheet_moves_closes_and_skips_but_spares_another_lists_id(tmp_path):
    (tmp_path / "old.csv").write_text("id,lat,lon\n1,35,139\n2,35.1,139\n3,52,13\n")
    imported(tmp_path / "old.csv", db := tmp_path / "db")
    book = openpyxl.Workbook()
    rows = [(1, 35.001, 139), (2, 35.1, 139, "yes"), (3, 36, 139), (3, 36, 139), (4,), (5, 0, 0)]
    for row in [("id", "lat", "lon", "closed"), *rows]:
        book.active.append(row)
    book.save(tmp_path / "new.xlsx")
    skipped = imported(tmp_path / "new.xlsx", db)["skipped"]
    assert skipped == {"no position": 2, "closed": 1, "repeated": 1}
    assert sorted((one.id, one.lat) for one in stored(db)) == [("1", 35.001), ("3", 36), ("3", 52)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('coordinates\n"48.4, 15.6"', "list:2: coordinates could be latitude first or longitude"),
        ('gps\n"35, 139"\n"139, 35"', "list:3: this row is lon,lat"),
        ("lat,lon\n139,35", "swapped, or projected"),
        (
            "lat,lon,roads\n35,139,0\n35,139.1,sideways",
            "list:3: 'SIDEWAYS' is not a road direction",
        ),
        ("lat,lon,track bearing\n35,139,400", "list:2: '400' is not a track bearing"),
        ("name\nMill Lane", "needs the columns latitude, longitude"),
        ('{"type": "Point", "coordinates": [35, 139]}', "are not .longitude, latitude."),
        ('{"type": ' + "[" * 100_000, "nested too deeply"),
        (" \n", "list:1: the file is empty"),
        ("a," * 20_000, "list:1: a row may have 16384 cells at most"),
        ("<osm><node", "cannot be read as OpenStreetMap data"),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubtful_file_is_refused_and_the_database_is_untouched(tmp_path, text, said):
    (tmp_path / "list").write_text("lat,lon\n35,139")
    imported(tmp_path / "list", db := tmp_path / "db")
    before = db.read_bytes()
    (tmp_path / "list").write_text(text)
    with pytest.raises(InputError, match=said):
        imported(tmp_path / "list", db)
    assert db.read_bytes() == before


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
@pytest.mark.parametrize(
    ("declared", "saved", "name"),
    [
        ("UTF-8", "cp1252", "Mühlstraße – Süd"),
        ("windows-1252", "cp1252", "Mühlstraße – Süd"),
        ("ISO-8859-1", "cp1252", "Mühlstraße – Süd"),
        ("ISO-8859-1", "utf-8", "Mühlstraße – Süd"),
        ("windows-1250", "cp1250", "Nádražní"),
        ("UTF-8", "utf-8-sig", "水車小屋通り"),
        ("UTF-8", "utf-16", "水車小屋通り"),
        ("UTF-16", "utf-16-be", "水車小屋通り"),
        ("UTF-16", "utf-8", "水車小屋通り"),
        ("UTF-8", "cp932", "水車小屋通り"),
        ("Shift_JIS", "cp932", "水車小屋通り①"),
    ],
)
def test_osm_xml_is_read_however_it_was_saved(tmp_path, pack, declared, saved, name):
    (tmp_path / "map").write_bytes(pack(OSM.format(declared=declared, name=name).encode(saved)))
    imported(tmp_path / "map", tmp_path / "db")
    assert [(one.name, one.lat, one.roads) for one in stored(tmp_path / "db")] == [
        (name, 48.4, "0")
    ]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (OSM.format(declared="klingon", name="ü").encode("cp1252"), "'klingon' is not a text"),
        (OSM.format(declared="UTF-8", name="Süd&").encode("cp1252"), "at line 5"),
        (gzip.compress(OSM.encode())[:-30], "cannot be read as OpenStreetMap data"),
    ],
)
def test_osm_xml_that_cannot_be_read_is_refused_with_the_cause(tmp_path, data, said):
    (tmp_path / "map").write_bytes(data)
    with pytest.raises(InputError, match=said):
        imported(tmp_path / "map", tmp_path / "db")


def test_a_database_of_version_1_is_read_untouched_and_then_takes_track_bearings(tmp_path):
    before = stored(db := Path(shutil.copy(VERSION_1, tmp_path)))
    assert (len(before), db.read_bytes()) == (3, VERSION_1.read_bytes())
    rows = 'Track_Bearing,id,lat,lon\n"255,5",~a,1,1\nNE,~b,2,2\n,~c,3,3\n10;80,~d,4,4\n0,~e,5,5'
    (tmp_path / "list").write_text(rows)
    imported(tmp_path / "list", db)
    run("export", tmp_path / "out.geojson", "--db", db)
    imported(tmp_path / "out.geojson", tmp_path / "again")
    assert stored(db)[:3] == before
    assert [one.track_bearing for one in stored(tmp_path / "again")[3:]] == [
        75.5,
        45,
        None,
        None,
        0,
    ]


def test_a_database_from_a_newer_release_is_refused_untouched(tmp_path):
    (tmp_path / "list").write_text("lat,lon\n35,139")
    sqlite3.connect(db := tmp_path / "db").execute("PRAGMA user_version = 99").connection.close()
    before = db.read_bytes()
    with pytest.raises(InputError, match="newer release"):
        imported(tmp_path / "list", db)
    assert db.read_bytes() == before


def test_a_stray_cell_in_the_far_corner_is_refused_but_a_mere_colour_there_is_not(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(("lat", "lon")), book.active.append((35, 139))
    book.active["XFD1048576"].font = openpyxl.styles.Font(color="FF0000")
    book.save(path := tmp_path / "list.xlsx")
    assert imported(path, tmp_path / "db")["crossings"] == 1
    book.active["XFD1048576"] = "x"
    book.save(path)
    with pytest.raises(InputError, match="reaches column XFD and row 1048576"):
        imported(path, tmp_path / "db")
