import json

import pytest

from specs.errors import InputError
from specs.site.crossing import Position
from specs.site_file import parse_site, site_hash
from specs.track.chainage import Chainage
from tests.specs.physics.test_curves import TRAIN
from tests.support.services.workers import DEGREE_KM, LINE, site_text


def post(at_km, along_km):
    return {"at": f"{at_km} km", "lat": 0, "lon": along_km / DEGREE_KM}


def located(line, km, north_m, error_m):
    chainage = Chainage(parse_site(site_text(line)).line)
    found = chainage.locate(Position(lat=north_m / 110_574, lon=km / DEGREE_KM), error_m)
    return [round(m) for m in (found.low_m, found.post_m, found.high_m, found.off_m)]


def test_a_fix_becomes_a_post_with_a_range_also_where_posts_count_down():
    assert located({}, 10, 0, 15) == [9970, 10_000, 10_030, 0]
    assert located({"posts": [post(40, 0), post(0, 40)]}, 10, 30, 10) == [
        29_960,
        30_000,
        30_040,
        30,
    ]


def test_on_a_hairpin_the_range_takes_in_both_legs():
    across = 20 / 110_574
    hairpin = {"geometry": [[0, 0], [20 / DEGREE_KM, 0], [20 / DEGREE_KM, across], [0, across]]}
    low_m, _, high_m, _ = located(hairpin, 19, 5, 10)
    assert (low_m < 19_000, high_m > 21_020) == (True, True)


def test_geometry_may_come_from_geojson_beside_the_site_file(tmp_path):
    feature = {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": LINE["geometry"]},
    }
    (tmp_path / "line.json").write_text(json.dumps(feature), encoding="utf-16")
    site = parse_site(site_text({"geometry": "line.json"}), tmp_path / "site.yaml")
    assert site_hash(site) == site_hash(parse_site(site_text()))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ({"geometry": [[35, 139], [35, 140]]}, "in that order"),
        ({"geometry": "absent.json"}, "no such file"),
        ({"posts": [post(0, 0), post(12, 10)]}, "10000 m apart along the line"),
        ({"tracks": {"d": {"blocks": {"west": "0 m"}, "to": "1 km"}}}, "no section 'west'"),
        (
            {"tracks": {"d": {"blocks": {"X/a": "2 km", "X/b": "1 km"}, "to": "3 km"}}},
            "rising post",
        ),
        (
            {"tracks": LINE["tracks"] | {"loop": {"blocks": {"X/l": "1 km"}, "to": "2 km"}}},
            "that it joins",
        ),
        ({"crossovers": [{"at": "50 km", "between": ["d", "u"]}]}, "no track 'd' at this post"),
        ({"types": {"a": {"stock": "toy.yaml"}}, "longest_train": "50 m"}, "raise `longest_train`"),
        ({"types": {"a": {"stock": "toy.yaml"}}, "acceleration_mps2": 0.8}, "it gains 1.00 m/s²"),
        ({"types": {"a": {"curves": ["fast.csv"]}}}, "faster than the line's `speed`"),
    ],
)
def test_what_would_make_an_alarm_late_is_refused(tmp_path, line, said):
    (tmp_path / "toy.yaml").write_text(TRAIN)
    (tmp_path / "fast.csv").write_text("km,time\n0,0\n3,100\n")
    with pytest.raises(InputError, match=said):
        parse_site(site_text(line), tmp_path / "site.yaml")
