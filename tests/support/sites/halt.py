"""An invented halt that settles quickly, and a centre with no panels."""

from tests.support.needs import ROOT

HALT = (ROOT / "tests/scenarios/station/site.yaml").read_text()
HALT = HALT.replace("dead_man: {toggle: do15, timeout: 500 ms}", "timeout: 1 s, dead_man: none")
HALT += """    timings: {recovery: 100 ms}
interlocking: {approach_release: 1 s, restart_release: 1 s, emergency_release: 1 s}
"""
CENTRE = "format: 1\nname: Centre\n"
