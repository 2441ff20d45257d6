"""However control ends, every kind of device drops its outputs by itself."""

import asyncio
import signal
import subprocess
import sys

import pytest

from gateway.simulation.stage import staged
from specs.site_file import parse_site
from tests.support.box import until, write_site
from tests.support.devices import every_device
from tests.support.processes import running, scene

# `fumikiri run`, with a step that hangs after SIGUSR1 and raises after SIGUSR2.
SABOTAGED = """
import signal, time
from gateway.cli import main
from gateway.control.cycle import Cycle

def hang(*_):
    print("struck", flush=True)
    time.sleep(60)

def fail(*_):
    print("struck", flush=True)
    Cycle._expire = lambda *_: None
    raise RuntimeError

signal.signal(signal.SIGUSR1, lambda *_: setattr(Cycle, "_expire", hang))
signal.signal(signal.SIGUSR2, lambda *_: setattr(Cycle, "_expire", fail))
main()
"""
# For bytes that had left the gateway before the blow.
IN_FLIGHT_S = 0.3


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP, signal.SIGUSR1, signal.SIGUSR2])
@scene
async def test_every_devices_outputs_drop_within_its_dead_man_time(tmp_path, blow):
    text = every_device.site_text()
    async with staged(parse_site(text), free_ports=True) as stage:
        site = write_site(text, stage, tmp_path)
        command = [sys.executable, "-c", SABOTAGED, "run", site, "--state", tmp_path / "state"]
        with running([*command, "--listen", "none"], stdout=subprocess.PIPE) as gateway:

            def energised():
                return {name for name, panel in stage.panels.items() if panel.energised(0)}

            await until(lambda: energised() == set(stage.panels), "every PBR", 60)
            gateway.send_signal(blow)
            if blow in (signal.SIGUSR1, signal.SIGUSR2):
                assert await asyncio.to_thread(gateway.stdout.readline) == b"struck\n"
            await asyncio.sleep(IN_FLIGHT_S)
            await asyncio.sleep(every_device.DEAD_MAN_S)
            left = energised()
            gateway.kill()
    assert left == set()
