"""Whether a process that has warmed up goes on growing."""

import os
import re
from pathlib import Path
from statistics import median

# An allocator's free lists come and go by about this much.
SLACK = {"kB": 2048, "threads": 0, "descriptors": 0, "objects": 2000}


def gauges(pid):
    status = Path(f"/proc/{pid}/status").read_text()
    return {
        "kB": int(re.search(r"VmRSS:\s*(\d+)", status)[1]),
        "threads": int(re.search(r"Threads:\s*(\d+)", status)[1]),
        "descriptors": len(os.listdir(f"/proc/{pid}/fd")),  # noqa: PTH208
    }


def require_level(name, samples):
    """Compares the last third of the samples with the middle one. The first is for warming up."""
    third = len(samples) // 3
    assert third, f"too few samples of {name} to judge; run for longer"
    for gauge in samples[0]:
        early = median(one[gauge] for one in samples[-2 * third : -third])
        late = median(one[gauge] for one in samples[-third:])
        print(f"  {name}: {early:,.0f} {gauge}, and then {late:,.0f}", flush=True)
        assert late <= early + SLACK[gauge], f"{name} grows: {[one[gauge] for one in samples]}"
