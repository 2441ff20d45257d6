"""The unit in a road vehicle: false cautions on real roads, and the cost of a fix."""

import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from gateway.onboard.database import opened
from gateway.onboard.lookout import Lookout
from gateway.onboard.unit import Unit
from hal.gnss.nmea import Receiver
from specs.formats.crossing_lists.record import Listed, Listing
from tests.support.devices.nmea import rmc
from tests.support.vehicle.drives import (
    EXTRACTS,
    SEED,
    SOURCES,
    false_cautions,
    late_cautions,
    town,
)

FIXES = 5000
# No constant of the lookout was chosen on these.
FRESH_SEEDS = (101, 102, 103)
# Replays a log as the command does, and then says its own peak memory.
PEAK = """
import atexit, sys
atexit.register(lambda: print(open("/proc/self/status").read(), file=sys.stderr))
from gateway.cli import main
main()
"""


def _cost(count: int, folder: Path) -> tuple[float, float]:
    """The rest lie all over a continent, and the road driven has one every kilometre."""
    chance, db, log = random.Random(1), folder / f"{count}.db", folder / "drive.nmea"
    places = [(40 + km / 111, -100.0) for km in range(100)]
    places += [(chance.uniform(25, 49), chance.uniform(-124, -67)) for _ in range(count - 100)]
    with opened(db, write=True) as crossings:
        crossings.add(Listing([Listed(str(n), *place, "", "0") for n, place in enumerate(places)]))
    log.write_bytes(b"".join(rmc(s, 40 + s * 20 / 111_000, -100, 20, 0) for s in range(FIXES)))
    with opened(db) as crossings:
        unit, began_s = Unit(Lookout(crossings)), time.perf_counter()
        for second, reading in enumerate(Receiver().feed(log.read_bytes())):
            unit.take_reading(reading, second)
        each_ms = (time.perf_counter() - began_s) / FIXES * 1000
    command = [sys.executable, "-c", PEAK, "onboard", "--db", db, "--gps", log, "--json"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return each_ms, int(re.search(r"VmHWM:\s*(\d+)", said)[1]) / 1024


def _cautions(name: str) -> None:
    with town(name) as roads:
        for seeds in ((SEED,), FRESH_SEEDS):
            over = [one for seed in seeds for one in roads.crossing_drives(20, seed)]
            past = [one for seed in seeds for one in roads.passing_drives(600, seed)]
            for source in SOURCES:
                with roads.known_from(source) as (crossings, ids):
                    crossed, late, missed = late_cautions(over, crossings, ids)
                    ours, radius = false_cautions(past, crossings)
                print(
                    f"{name}, {source}, seeds {list(seeds)}: {len(missed)} missed and {len(late)} "
                    f"late of {crossed} crossed; {ours} false cautions against {radius} by radius, "
                    f"{ours / radius:.3f} (aim 0.15)",
                    flush=True,
                )


def main() -> None:
    for name in EXTRACTS:
        _cautions(name)
    with tempfile.TemporaryDirectory() as folder:
        (few_ms, _), (many_ms, peak_mb) = (_cost(count, Path(folder)) for count in (3000, 300_000))
    print(
        f"A fix: {few_ms:.3f} ms with 3,000 crossings, and {many_ms:.3f} ms with 300,000 (target 1)"
    )
    print(f"That is {many_ms / few_ms:.2f} times (target 2), in {peak_mb:.0f} MB (target 100)")
