"""Plants each single slip in an example's table, and runs trains over the result.

python -m tests.safety.accidents.slips loop|demo [ROUTE ...]
"""

import random
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from safety.accidents.judgement import judged
from safety.proof.results import Kind
from specs import examples
from specs.checks.control_table import against_the_track
from specs.files.yaml_file import parse_yaml
from specs.formats.control_tables.onto_a_layout import site_text_with
from specs.formats.control_tables.reader import read_route_table
from specs.site_file import parse_site
from statemachines.wiring import network_for
from tests.support.slipped_rows import rows_for, saved, slips_in

LIMIT_S = 240


def tried(text, route, folder, kinds=""):
    """For each slip: its kind and words, `accident`, `harmless` or `undecided`, and any stories."""
    site, document = parse_site(text), parse_yaml(text, "site")
    rows = rows_for(site)
    (row,) = (one for one in rows if one["route"] == route)
    for kind, column, words, _ in slips_in(row, site, random.Random(route)):
        if not kind.startswith(kinds):
            continue
        planted = [one | {column: " ".join(words)} if one is row else one for one in rows]
        table = read_route_table(saved(folder, planted))
        assert route in dict(against_the_track(table, site).slips)
        slipped = parse_site(site_text_with(table, document, site))
        found = judged(slipped, network_for(slipped), time.monotonic() + LIMIT_S, lambda _: None)
        safe = all(one.proved for one in found.results if one.kind is Kind.ACCIDENT)
        fate = "accident" if found.stories else "harmless" if safe else "undecided"
        yield kind, " ".join(words), fate, found.stories


def main(example, *routes):
    text, fates = Path(examples.__file__).with_name(f"{example}.yaml").read_text(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for route in routes or parse_site(text).routes:
            began_s = time.monotonic()
            for kind, words, fate, stories in tried(text, route, Path(folder)):
                fates[fate] += 1
                spent_s, began_s = time.monotonic() - began_s, time.monotonic()
                what = stories[0].accident if stories else fate
                print(f"{spent_s:5.1f} s  {route}, {kind} ({words}): {what}", flush=True)
    print(", ".join(f"{count} {fate}" for fate, count in fates.items()))
    return 1 if fates["undecided"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
