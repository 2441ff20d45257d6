"""`fumikiri onboard` as a real process, with a receiver that a test speaks for."""

import json
import os
import socket
import subprocess
import threading
import tty
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from types import SimpleNamespace

from gateway.onboard.database import opened
from specs.formats.crossing_lists.record import Listed, Listing
from tests.support.devices.nmea import rmc
from tests.support.processes import FUMIKIRI, free_port, running, wait_for
from tests.support.services.terminals import LAT, LON, lat_lon


class Onboard:
    """It stands that far south of the crossing, and says that it is heading north."""

    def __init__(self):
        self.south_m, self.speed_mps, self.lines = 400, 10, []
        self.status = "A"

    def says(self, **wanted):
        return wait_for(lambda: self.lines and wanted.items() <= self.lines[-1].items(), wanted)


@contextmanager
def onboard(folder, kind, *options):
    unit, stop, port = Onboard(), threading.Event(), free_port()
    with opened(folder / "db", write=True) as crossings:
        crossings.add(Listing([Listed("lane", LAT, LON, "Mill Lane", "0")]))
    with ExitStack() as stack:
        if kind == "serial":
            ours, theirs = (stack.enter_context(os.fdopen(fd, "wb", 0)) for fd in os.openpty())
            tty.setraw(theirs)
            source = os.ttyname(theirs.fileno())
        else:
            server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            source = f"{kind}://127.0.0.1:{server.getsockname()[1]}"
            server.settimeout(30)
        unit.url = f"http://127.0.0.1:{port}"
        command = [
            "onboard",
            "--db",
            folder / "db",
            "--gps",
            source,
            "--json",
            "--listen",
            unit.url[7:],
        ]
        unit.process = stack.enter_context(
            running([*FUMIKIRI, *command, *options], stdout=subprocess.PIPE)
        )
        if kind != "serial":
            ours = stack.enter_context(stack.enter_context(server.accept()[0]).makefile("rwb", 0))
            assert kind != "gpsd" or json.loads(ours.readline()[7:-2]) == {
                "enable": True,
                "nmea": True,
            }

        def speak():
            here_m = unit.south_m
            for second in count():
                if stop.wait(0.3):
                    return
                here_m += max(-100, min(100, unit.south_m - here_m))
                with suppress(OSError):
                    ours.write(rmc(second, *lat_lon(0, -here_m), unit.speed_mps, 0, unit.status))

        def listen():
            for line in unit.process.stdout:
                unit.lines.append(json.loads(line))

        for thread in (threads := [threading.Thread(target=job) for job in (speak, listen)]):
            thread.start()
        try:
            yield unit
        finally:
            stop.set()
            unit.process.terminate()
            unit.process.wait(30)
            for thread in threads:
                thread.join()
    assert unit.process.returncode == 0


@contextmanager
def noise_meter():
    """It sends its `db`, wavering a little, or nothing while that is None."""
    stop = threading.Event()
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(30)
        meter = SimpleNamespace(db=70, source=f"tcp://127.0.0.1:{server.getsockname()[1]}")

        def speak():
            with suppress(OSError), server.accept()[0] as link:
                for turn in count():
                    if stop.wait(0.1):
                        return
                    if (db := meter.db) is not None:
                        link.sendall(f"{db - turn % 2 / 10:.1f} dBA\r\n".encode())

        (thread := threading.Thread(target=speak)).start()
        try:
            yield meter
        finally:
            stop.set()
            thread.join()
