import subprocess
import sys

from tests.support import needs


def test_systemd_finds_no_fault_in_the_unit(tmp_path):
    # systemd-analyze wants the program to exist, and here it is not installed.
    text = (needs.ROOT / "deploy/fumikiri.service").read_text()
    unit = tmp_path / "fumikiri.service"
    unit.write_text(text.replace("/opt/fumikiri/current/bin/fumikiri", sys.executable))
    verified = subprocess.run(
        [needs.program("systemd-analyze"), "verify", unit], capture_output=True, text=True
    )
    assert verified.returncode == 0
    assert "fumikiri.service" not in verified.stderr


def test_the_installer_names_what_is_wrong_and_installs_nothing(tmp_path):
    command = [needs.ROOT / "deploy/install.sh", "--root", tmp_path / "box", "--wheels", tmp_path]
    installed = subprocess.run(command, capture_output=True, text=True)
    assert installed.returncode == 2
    assert "holds no Fumikiri wheel" in installed.stderr
    assert not (tmp_path / "box").exists()
