"""What `check` costs on large layouts, and how soon an oversized file is refused."""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from specs.checks.bus_timing import bus_findings
from specs.checks.national_rules import timing_findings
from specs.errors import InputError
from specs.site_file import parse_site, site_warnings

BASELINE = Path(__file__).resolve().parents[2] / "shared" / "sites" / "bench.yaml"
ROUTES_AT_A_LOOP = 8
_REPEATS = 5
# Each is written once for every loop: # is its number, and @ its panel's port.
_PARTS = {
    "  tracks:\n    main:\n      - open end West\n      - section west, 600 m\n": """\
      - station s#
      - signal A#-1 forward
      - section w#, 50 m, points P#-1 facing
      - signal A#-4 backward
      - section main#, 300 m, platform 1
      - signal A#-3 forward
      - section e#, 50 m, points P#-2 trailing
      - signal A#-2 backward
      - section near#, 600 m
      - section road#, 20 m, crossing X#
      - section far#, 600 m
""",
    "      - open end East\n": """\
    loop#:
      - branch of P#-1
      - signal A#-6 backward
      - section loop#, 300 m, platform 2
      - signal A#-5 forward
      - branch of P#-2
""",
    "panels:\n": """\
  h#: {link: "modbus-tcp://127.0.0.1:@", dead_man: {toggle: do15, timeout: 1 s}}
""",
    "sections:\n  west: {clear: h0.di15}\n": "".join(
        f"  {name}#: {{clear: h#.di{n}}}\n"
        for n, name in enumerate(("w", "main", "loop", "e", "near", "road", "far"))
    ),
    "points:\n": """\
  P#-1: {drive_normal: h#.do7, drive_reverse: h#.do8, normal: h#.di7, reverse: h#.di8}
  P#-2: {drive_normal: h#.do9, drive_reverse: h#.do10, normal: h#.di9, reverse: h#.di10}
""",
    "signals:\n": "".join(f"  A#-{n}: {{proceed: h#.do{n}}}\n" for n in range(1, 7)),
    "crossings:\n": "  X#: {warning: {silence: h#.do0}}\n",
    "stations:\n": "  s#: {name: Loop-#}\n",
}
_HEAD = """\
format: 1
name: Long
rules: us
line: {geometry: [[130, 33], [140, 36]], longest_train: 60 m}
layout:
  speed: 40 km/h
"""


def single_line(routes: int) -> str:
    """Passing loops with a crossing after each, and the workers' blocks."""
    numbers = range(routes // ROUTES_AT_A_LOOP)
    return _HEAD + "".join(
        head + "".join(each.replace("#", str(n)).replace("@", str(5020 + n)) for n in numbers)
        for head, each in _PARTS.items()
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "site.yaml")
        path.write_text(single_line(1000))
        if BASELINE.exists():
            pairs = [(_process_s(BASELINE), _process_s(path)) for _ in range(_REPEATS)]
            base_s, large_s = map(min, zip(*pairs, strict=True))
            print(
                f"check: bench.yaml {base_s:.2f} s, 1000 routes {large_s:.2f} s, "
                f"ratio {large_s / base_s:.1f} (5)"
            )
        else:
            print("skipped: ../shared/sites/bench.yaml is not there")
    small_s, large_s = (_least_s(_check, single_line(routes)) for routes in (200, 2000))
    print(
        f"in process: 200 routes {small_s:.3f} s, 2000 routes {large_s:.2f} s, "
        f"ratio {large_s / small_s:.1f} (about 10)"
    )
    for shape, text in (
        ("a list", "a:\n" + "- 1\n" * 600_000),
        ("one line", "a: [" + "1, " * 600_000 + "]\n"),
        ("a list under %YAML 1.2", "%YAML 1.2\n---\na:\n" + "- 1\n" * 600_000),
    ):
        print(f"600,000 values as {shape}: refused in {_least_s(_refuse, text, 1):.2f} s")


def _check(text: str) -> None:
    site = parse_site(text)
    timing_findings(site)
    bus_findings(site)
    site_warnings(site)


def _refuse(text: str) -> None:
    with suppress(InputError):
        parse_site(text)
        raise SystemExit("the file was not refused")


def _least_s(work: Callable[[str], None], text: str, repeats: int = _REPEATS) -> float:
    samples = []
    for _ in range(repeats):
        began_s = time.process_time()
        work(text)
        samples.append(time.process_time() - began_s)
    return min(samples)


def _process_s(path: Path) -> float:
    """Its CPU time."""
    before_s = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "gateway", "check", str(path)]
    subprocess.run(command, capture_output=True, check=True)
    return float(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before_s)
