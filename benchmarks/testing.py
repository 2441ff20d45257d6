"""The whole `test` command: beside the released one, and again after each of some small edits."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from specs.examples import DEMO_SITE

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "ef8bad97d2cddb13418036cf426fd501eff1de8e"
STATION = "tests/scenarios/station/site.yaml"
_MILL = "mill-hut.di7}\n    timings: {lights_before_barriers: "
EDITS = {
    "a comment": ("# Forward is east.", "# Forward is to the east."),
    "a coil moved": ("A6: {proceed: alder.do11}", "A6: {proceed: alder.do12}"),
    "a lamp proved": ("D3: {proceed: damson.do8}", "D3: {proceed: damson.do8, lamp: damson.di11}"),
    "a section's length": ("section B-2, 150 m", "section B-2, 140 m"),
    "a crossing's timer": (f"{_MILL}4 s", f"{_MILL}5 s"),
    "a longer overlap": ("signal A3 forward", "signal A3 forward, overlap 100 m"),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        _beside_the_release(Path(name))
        _after_edits(Path(name))


def _beside_the_release(folder: Path) -> None:
    ours_s, told = _median(ROOT / STATION, folder / "station")
    print(f"The station: {ours_s:.1f} s for {told['transitions_covered']} transitions.")
    if not find_spec("z3"):
        print("The release needs z3-solver. Install that, to measure it too.")
        return
    (released := folder / "released").mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "--extract"], input=archive, cwd=released, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", "."], cwd=released, check=True)
    theirs_s, told = _median(released / STATION, folder / "released-station", released)
    print(
        f"As released: {theirs_s:.1f} s for {told['transitions_covered']} transitions. "
        f"Ratio {ours_s / theirs_s:.3f} (target 0.2).",
        flush=True,
    )


def _after_edits(folder: Path) -> None:
    text, site = DEMO_SITE.read_text(), folder / "site.yaml"
    site.write_text(text)
    full_s, told = _timed(site, folder / "demo")
    print(f"The demo line: {full_s:.1f} s (target 180 s) for {told['transitions_covered']}.")
    print(f"{'after':20} {'runs played':>12} {'time':>8}  ratio (target 0.1)")
    for number, (name, (old, new)) in enumerate(EDITS.items()):
        assert old in text, old
        site.write_text(text.replace(old, new))
        seconds, told = _timed(site, shutil.copytree(folder / "demo", folder / str(number)))
        runs = told["cases"] - 1  # The last is the count of coverage.
        played = f"{runs - len(told['reused'])} of {runs}"
        print(f"{name:20} {played:>12} {seconds:6.1f} s  {seconds / full_s:.2f}", flush=True)


def _median(site: Path, caches: Path, code: Path = ROOT) -> tuple[float, dict[str, Any]]:
    """Of three runs, none of which has anything to reuse."""
    runs = [_timed(site, caches / str(number), code) for number in range(3)]
    return sorted(runs, key=lambda run: run[0])[1]


def _timed(site: Path, cache: Path, code: Path = ROOT) -> tuple[float, dict[str, Any]]:
    command = [sys.executable, "-m", "gateway", "test", str(site), "--json"]
    began_s, environment = time.perf_counter(), os.environ | {"XDG_CACHE_HOME": str(cache)}
    done = subprocess.run(command, cwd=code, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{site} did not pass:\n{done.stdout}{done.stderr[-2000:]}")
    return time.perf_counter() - began_s, json.loads(done.stdout)
