"""Only a stall of the machine earns a failed test another run."""

import subprocess
import sys

import pytest

TEST = """
import os, pathlib, subprocess

def test_it():
    log = pathlib.Path(__file__).with_name("runs")
    log.write_text(runs := log.read_text() + "x")
    if {stalls}:
        pid = os.getpid()
        subprocess.run(f"kill -STOP {{pid}}; sleep 0.3; kill -CONT {{pid}}", shell=True)
    assert len(runs) > {fails}
"""


@pytest.mark.parametrize(
    ("stalls", "fails", "runs", "status"), [(False, 1, 1, 1), (True, 1, 2, 0), (True, 9, 4, 1)]
)
def test_a_failure_stands_unless_the_machine_stalled(tmp_path, stalls, fails, runs, status):
    (tmp_path / "runs").touch()
    (path := tmp_path / "test_it.py").write_text(TEST.format(stalls=stalls, fails=fails))
    command = [sys.executable, "-m", "pytest", "-p", "tests.support.stalls", path]
    done = subprocess.run(command, capture_output=True, timeout=60)
    assert (len((tmp_path / "runs").read_text()), done.returncode) == (runs, status)
