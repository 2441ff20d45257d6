import os
import subprocess
import sys
import zipfile

import pytest

from tests.support import needs
from tests.support.processes import running


@pytest.mark.slow
def test_the_wheel_holds_every_file_of_the_packages_and_runs_the_demo_elsewhere(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=needs.ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
        packed = set(wheel.namelist())
    sources = {
        str(path.relative_to(needs.ROOT))
        for package in ("specs", "statemachines", "safety", "hal", "gateway")
        for path in (needs.ROOT / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert sources <= packed

    environment = os.environ | {"PYTHONPATH": str(tmp_path / "installed")}
    command = [sys.executable, "-m", "gateway", "demo", "--for", "200"]
    wanted = {"ERPR confirms the drop", "raising -> open", "signal/A1 stop -> proceed"}
    with running(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True) as demo:
        for line in demo.stdout:
            if not (wanted := {text for text in wanted if text not in line}):
                break
    assert wanted == set()
    assert demo.returncode == 0
