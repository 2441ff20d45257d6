import argparse
import tempfile
from pathlib import Path

from tests.soak.minutes import real_minutes
from tests.soak.month import simulated_days

parser = argparse.ArgumentParser(prog="make soak ARGS=")
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--days", type=int, default=30, help="simulated; 0 for none")
parser.add_argument("--minutes", type=float, default=10, help="real; 0 for none")
given = parser.parse_args()
for run, length in ((simulated_days, given.days), (real_minutes, given.minutes)):
    if length:
        print(f"== {run.__name__}: {length:g}, seed {given.seed} ==", flush=True)
        with tempfile.TemporaryDirectory(prefix="fumikiri-soak-") as folder:
            for what, count in sorted(run(Path(folder), length, given.seed).items()):
                print(f"{count:10,} {what}", flush=True)
