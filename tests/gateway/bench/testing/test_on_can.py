"""The example crossing on CAN alone, and on CAN beside Modbus."""

import json
import re
import subprocess

import pytest

from specs.examples import CROSSING_SITE
from tests.support.needs import program
from tests.support.processes import FUMIKIRI, fumikiri, running, wait_for

NODE = '{link: "canopen-slcan://PORT", timeout: 500 ms, dead_man: {watchdog: true, timeout: 1 s}}'
EXAMPLE = CROSSING_SITE.read_text()
CAN_ALONE = re.sub(r"  hut:\n(    .*\n)+", f"  hut: {NODE}\n", EXAMPLE)
MIXED = re.sub(r"hut\.(do2|di[1567])", r"node.\1", EXAMPLE).replace(
    "panels:\n", f"panels:\n  node: {NODE}\n"
)


@pytest.mark.slow
@pytest.mark.parametrize("text", [CAN_ALONE, MIXED], ids=["can-alone", "mixed"])
def test_the_generated_tests_pass(tmp_path, text):
    (site := tmp_path / "site.yaml").write_text(text.replace("PORT", "/dev/ttyACM0"))
    assert fumikiri("check", site).returncode == 0
    result = json.loads(
        fumikiri("test", site, "--json", "--walks", 2, cwd=tmp_path, timeout_s=280).stdout
    )
    assert result["failures"] == []
    assert result["transitions_covered"] == result["transitions_reachable"] > 150


def test_it_runs_between_two_processes_with_python_can_at_each_end(tmp_path):
    ends, state = [tmp_path / "gateway", tmp_path / "node"], tmp_path / "state"
    for end in ends:
        end.with_suffix(".yaml").write_text(CAN_ALONE.replace("PORT", str(end)))
    quiet = {
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
    }
    with running([program("socat"), *(f"pty,raw,echo=0,link={end}" for end in ends)]):
        wait_for(lambda: all(end.exists() for end in ends))
        with (
            running([*FUMIKIRI, "simulate", f"{ends[1]}.yaml", "--no-trains"], **quiet),
            running(
                [*FUMIKIRI, "run", f"{ends[0]}.yaml", "--state", state, "--listen", "none"], **quiet
            ),
        ):
            assert wait_for(
                lambda: re.search(
                    r"crossing/\S+ +open", fumikiri("status", "--state", state).stdout
                ),
                timeout_s=60,
            )
