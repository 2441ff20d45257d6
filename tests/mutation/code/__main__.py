"""Mutates the code around the tables. Exits 1 if a mutant survives that no list holds."""

import argparse
import gc
import os
import sys
import time
from collections import Counter
from functools import partial
from multiprocessing import Pool
from zlib import crc32

from tests.mutation.code import benches, ledger
from tests.mutation.code.areas import SOURCES
from tests.mutation.code.forks import Judge, allow, in_a_fork
from tests.mutation.code.slips import slips_of
from tests.mutation.code.suites import with_tests

CAUGHT = ("verify", "scenario", "test")
FATES = (*CAUGHT, "solver", "listed", "open", "NEW")
# Neighbours tend to be caught by the same check, which a worker then tries first.
_AT_A_TIME = 20
_jobs = []
"""Filled before the workers are forked, since a check cannot be pickled."""


def main():
    options = _options()
    known = {"listed": ledger.listed(ledger.EQUIVALENT), "open": ledger.listed(ledger.OPEN)}
    every = [slip for file in SOURCES for slip in slips_of(file)]
    slips = [slip for slip in every if _is_wanted(slip, options, known["open"])]
    if not slips:
        return "no mutant is among those asked for"
    started = time.monotonic()
    paths = sorted({test.partition("::")[0] for s in slips for test in SOURCES[s.file].tests})
    fates = with_tests(paths, partial(_fates, slips, options, known))
    _show_counts(slips, fates)
    print(f"\n{len(slips)} of {len(every)} mutants in {time.monotonic() - started:.0f} s")
    existing = {slip.key for slip in every}
    ended = {key for key, fate in fates.items() if fate not in ("listed", "open", "NEW")}
    for key in sorted(
        k for keys in known.values() for k in keys if k in ended or k not in existing
    ):
        print(f"need not be listed any more: {key}")
    new = [slip for slip in slips if fates[slip.key] == "NEW"]
    if options.record:
        still_open = (ledger.listed(ledger.OPEN) & existing) - ended - known["listed"]
        ledger.record_open(still_open | {slip.key for slip in new})
        return 0
    return "\n".join(f"SURVIVED, at line {slip.line}: {slip.key}" for slip in new) or 0


def _options():
    parser = argparse.ArgumentParser(prog="make mutation-code", description=__doc__)
    add = parser.add_argument
    add("only", nargs="*", help="areas, or words from the keys of the mutants wanted")
    add("--one-in", type=int, default=1, help="take a sample, by a hash of each key")
    add("--seed", type=int, default=0, help="which of those samples")
    add("--open", action="store_true", help="only the known open survivors")
    add("--record", action="store_true", help="bring open.txt up to date")
    add("--jobs", type=int, default=os.cpu_count())
    add("--solver-s", type=float, default=120, help="processor time for each equivalence")
    add("--verbose", action="store_true", help="name each mutant with its fate")
    return parser.parse_args()


def _is_wanted(slip, options, still_open):
    named = any(word == SOURCES[slip.file].area or word in slip.key for word in options.only)
    sampled = (crc32(slip.key.encode()) - options.seed) % options.one_in == 0
    return (named or not options.only) and sampled and (slip.key in still_open or not options.open)


def _fates(slips, options, known, tests):
    judge, checks = Judge(), {}
    sources = [SOURCES[file] for file in dict.fromkeys(slip.file for slip in slips)]
    wired = benches.benches() if any(source.wires for source in sources) else []
    on_benches = [check for bench in wired for check in bench.checks()]
    gc.freeze()  # Or each fork's first collection would copy all that it shares.
    judge.time(on_benches, benches.as_if_changed if wired else list)
    for source in sources:
        own = [test for test in tests if test.name.startswith(source.tests)]
        judge.time(own, list)
        checks[source.file] = own + on_benches * source.wires
    _jobs[:] = [partial(_fate, s, judge, checks[s.file], options.solver_s, known) for s in slips]
    fates = {}
    with Pool(options.jobs) as pool:
        found = pool.imap(_job, range(len(slips)), _AT_A_TIME)
        for number, (slip, fate) in enumerate(zip(slips, found, strict=True), 1):
            fates[slip.key] = fate
            if options.verbose:
                print(f"{fate:9}{slip.key}", flush=True)
            elif number % 100 == 0:
                print(f"tried {number} of {len(slips)}", flush=True)
    return fates


def _job(number):
    return _jobs[number]()


def _fate(slip, judge, checks, solver_s, known):
    def solve(say):
        allow(solver_s)
        slip.plant()
        say(benches.are_shown_the_same())

    if check := judge.catcher(slip, checks):
        return check.kind
    if slip.key in known["listed"]:
        return "listed"
    if SOURCES[slip.file].wires and in_a_fork(solve) == ["True"]:
        return "solver"
    return "open" if slip.key in known["open"] else "NEW"


def _show_counts(slips, fates):
    counts = Counter((a, fates[s.key]) for s in slips for a in (SOURCES[s.file].area, "all"))
    print(f"\n{'':12}" + "".join(f"{fate:>10}" for fate in FATES))
    for area in (*dict.fromkeys(SOURCES[slip.file].area for slip in slips), "all"):
        print(f"{area:12}" + "".join(f"{counts[area, fate]:10}" for fate in FATES))


if __name__ == "__main__":
    sys.exit(main())
