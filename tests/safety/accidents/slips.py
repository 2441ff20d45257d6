"""Plants each single slip in an example's table, and verifies the result.

python -m tests.safety.accidents.slips loop|demo [--trains-only] [--every-name] [ROUTE ...]
"""

import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from safety.accidents.judgement import judged
from safety.proof.results import Kind, Verdict
from safety.verification.verify import verify
from specs import examples
from specs.checks.control_table import against_the_track
from specs.files.yaml_file import parse_yaml
from specs.formats.control_tables.onto_a_layout import site_text_with
from specs.formats.control_tables.reader import read_route_table
from specs.site_file import parse_site
from statemachines.wiring import network_for
from tests.support.slipped_rows import rows_for, saved, slips_in

LIMIT_S = 240


def planted(text, route, column, words, folder, without=()):
    """The site with those words in that cell, and those columns left empty in every row."""
    site, document = parse_site(text), parse_yaml(text, "site")
    rows = [one | dict.fromkeys(without, "") for one in rows_for(site)]
    rows = [one | {column: words} if one["route"] == route else one for one in rows]
    table = read_route_table(saved(folder, rows))
    assert route in dict(against_the_track(table, site).slips)
    return parse_site(site_text_with(table, document, site))


def outcome(site, whole=False):
    """`accident`, `harmless` or `undecided`, and any stories. `whole` runs all of `verify`."""
    if whole:
        found = verify(site, LIMIT_S, lambda _: None)
        assert all(one.proved for one in found.results if one.kind is Kind.INVARIANT)
    else:
        found = judged(site, network_for(site), time.monotonic() + LIMIT_S, lambda _: None)
    verdicts = {one.verdict for one in found.results if one.kind is Kind.ACCIDENT}
    safe = verdicts == {Verdict.PROVED}
    return "accident" if found.stories else "harmless" if safe else "undecided", found.stories


def slips_of(text, route, every_name=False):
    """Each as its kind, its column, and what that then holds.

    Of the wrong names that could be put in, a few are drawn at random, unless `every_name`.
    """
    site = parse_site(text)
    (row,) = (one for one in rows_for(site) if one["route"] == route)
    found = [slip[:3] for slip in slips_in(row, site, random.Random(route))]
    found += _wrong_names(row, site) if every_name else ()
    return list(dict.fromkeys((kind, column, " ".join(words)) for kind, column, words in found))


def _wrong_names(row, site):
    sections, points = row["sections"].split(), row["points"].split()
    for name in (name for name in site.sections if name not in sections):
        for at in range(len(sections) + 1):
            yield "extra section", "sections", [*sections[:at], name, *sections[at:]]
        for at in range(len(sections)):
            yield "wrong section", "sections", [*sections[:at], name, *sections[at + 1 :]]
        if name not in row["approach"].split():
            yield "wrong berth", "approach", [name]
    for name in (name for name in site.points if f" {name}:" not in " " + " ".join(row.values())):
        for lie in ("normal", "reverse"):
            yield "extra points", "points", [*points, f"{name}:{lie}"]
    for column, names in (("entry", site.signals), ("exit", (*site.signals, *site.every_end))):
        yield from ((f"wrong {column}", column, [name]) for name in names if name != row[column])


def _tried(text, whole, slip):
    (route, kind, column, words), began_s = slip, time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        fate, stories = outcome(planted(text, route, column, words, Path(folder)), whole)
    what = stories[0].accident if stories else fate
    print(f"{time.monotonic() - began_s:5.1f} s  {route}, {kind} ({words}): {what}", flush=True)
    return fate


def main(example, *words):
    text = Path(examples.__file__).with_name(f"{example}.yaml").read_text()
    named = [one for one in words if not one.startswith("--")] or parse_site(text).routes
    every_name = "--every-name" in words
    slips = [(route, *slip) for route in named for slip in slips_of(text, route, every_name)]
    tried = partial(_tried, text, "--trains-only" not in words)
    with ProcessPoolExecutor() as pool:
        fates = Counter(pool.map(tried, slips))
    print(", ".join(f"{count} {fate}" for fate, count in fates.items()))
    return 1 if fates["undecided"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
