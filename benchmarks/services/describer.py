"""The processor time that the describer takes over one status, on a long line."""

import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.layouts import single_line
from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.describer.track.joints import Joints
from specs.site_file import load_site
from statemachines.wiring import network_for
from statemachines.wiring.station.locks import Locks

ROUTES = 800
_READINGS = 400


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.yaml")
        path.write_text(single_line(ROUTES))
        locks = Locks(load_site(path))
    for trains in (0, 10, 100):
        spent_ms = [s * 1000 for s in timed(Describer(locks, {}), locks, trains)]
        print(
            f"{len(locks.site.sections)} sections, {trains:3} trains: "
            f"median {statistics.median(spent_ms):.2f} ms, mean {statistics.mean(spent_ms):.2f} ms"
        )


def timed(describer: Describer, locks: Locks, trains: int) -> list[float]:
    """In each reading one train draws on by half a section, or back again."""
    site, joints = locks.site, Joints(locks)
    states = {machine.name: machine.table.in_service for machine in network_for(site).machines}
    names = list(site.sections)
    starts = names[:: len(names) // trains][:trains] if trains else []
    states |= {f"section/{name}": "occupied" for name in starts}
    describer.follow(states, 0)
    for name in starts:
        describer.step(f"T-{name}", None, name, 0)
    spent_s = []
    for reading in range(_READINGS):
        if starts:
            here = starts[reading // 4 % trains]
            there = min(joints.onward(None, here))
            name = (there, here, here, there)[reading % 4]
            states = states | {f"section/{name}": "clear" if reading % 2 else "occupied"}
        began_s = time.process_time()
        describer.follow(states, 10.0 * (reading + 1))
        spent_s.append(time.process_time() - began_s)
    return spent_s


if __name__ == "__main__":
    main()
