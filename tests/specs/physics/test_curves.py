import csv
import json

import pytest

from specs.errors import InputError
from specs.formats.curve_table import read_curve
from tests.support.needs import shared
from tests.support.processes import fumikiri

# 100 kN on 100 t gives 1 m/s², and it brakes at the same rate.
TRAIN = """
trains: [{id: toy, formation: [unit]}]
vehicles:
  - {id: unit, vehicle_type: multiple unit, length: 100, mass: 100, rotation_mass: 1,
     a_braking: -1, tractive_effort: [[0, 100000]]}
"""
PATH = "paths: [{id: flat, characteristic_sections: [[0, 72, 0], [2000, 72, 0]]}]"


def run(folder, *options, train=TRAIN, path=PATH):
    for name, text in (("train.yaml", train), ("path.yaml", path)):
        (folder / name).write_text(text)
    return fumikiri("runcurve", "train.yaml", "path.yaml", *options, cwd=folder)


@pytest.mark.parametrize("train", ["freight", "local"])
@pytest.mark.parametrize("path", ["const", "slope", "speed"])
def test_the_reference_running_times_match_within_one_per_cent(train, path):
    data = shared("data/runcurves")
    done = fumikiri(
        "runcurve", data / f"trains/{train}.yaml", data / f"paths/{path}.yaml", "--json"
    )
    found = json.loads(done.stdout)
    total_s = float((data / f"expected/default/{train}_{path}.csv").read_text().split()[1])
    assert found["running_time_s"] == pytest.approx(total_s, rel=0.01)
    named = {point["name"]: point for point in found["points"]}
    for row in csv.DictReader((data / f"expected/poi/{train}_{path}.csv").read_text().splitlines()):
        assert named[row["label"]]["post_m"] == pytest.approx(float(row["s"]))
        assert named[row["label"]]["speed_mps"] == pytest.approx(float(row["v"]), rel=0.01)


def test_a_stop_costs_its_dwell_and_its_braking_and_the_export_reads_back(tmp_path):
    done = run(tmp_path, "--stop", "1km", "--csv", "out.csv", "--plot", "out.svg", "--json")
    assert json.loads(done.stdout)["running_time_s"] == pytest.approx(2 * (20 + 30 + 20) + 30)
    heading, curve = read_curve(tmp_path / "out.csv")
    assert (heading, curve.between_s(0, 1000), curve.between_s(1000, 1050)) == pytest.approx(
        (1, 70, 10), abs=0.01
    )
    assert (tmp_path / "out.svg").read_text().count("<polyline") == 4


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"train": TRAIN.replace("[unit]", "[unti]")}, "train.yaml:2: there is no vehicle 'unti'"),
        ({"path": PATH.replace("0, 72, 0]", "0, 72, 200]")}, "stalls at 0.000 km"),
        ({"path": PATH.replace("2000", "0")}, "path.yaml:1: list the rows by rising position"),
        ({"train": PATH}, "trains"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, changes, said):
    done = run(tmp_path, **changes)
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr


def test_a_railways_own_table_may_run_down_the_posts_in_minutes_and_seconds(tmp_path):
    (path := tmp_path / "up.csv").write_text("Up trains\nKm;Time\n5,0;0:00\n3,5;1:30\n1,0;4:00\n")
    heading, curve = read_curve(path)
    assert (heading, curve.between_s(-5000, -3500), curve.between_s(-3500, -1000)) == (-1, 90, 150)
    path.write_text("km,time\n0,0\n1500,90\n")
    with pytest.raises(InputError, match=r"up.csv:3: no train is this fast"):
        read_curve(path)
