import os
import socket
import tty

import can
import pytest

from hal.canbus.vehicle_speed import speed_in
from hal.simulated import serve
from specs.vehicle_unit_file import load_unit
from tests.support.box import until
from tests.support.processes import free_port, scene
from tests.support.vehicle.onboard import onboard

WIRING = """format: 1
panels: {{cab: {{link: "{link}", timeout: 1 s, dead_man: {{toggle: do7, timeout: 2 s}}}}}}
no_train: cab.di0
has_fix: cab.do0
yellow: cab.do1
red_left: cab.do2
red_right: cab.do3
buzzer: cab.do4
"""


@pytest.mark.parametrize("kind", ["serial", "tcp", "gpsd"])
def test_it_reads_each_source_and_warns_on_an_end_of_train_packet(tmp_path, kind):
    with onboard(tmp_path, kind, "--eot", f"127.0.0.1:{(port := free_port())}") as unit:
        unit.says(level="none")
        unit.south_m = 100
        unit.says(level="caution", crossing="lane")
        with socket.socket(type=socket.SOCK_DGRAM) as decoder:
            decoder.sendto(b"packet", ("127.0.0.1", port))
        unit.says(level="warning")


@pytest.mark.parametrize(
    ("identifier", "data", "kmh"),
    [
        (0x18FEF100, "ff0050ffffffffff", 80),
        (0x18FEF100, "ffffffffffffffff", None),
        (0x18FEF200, "ff0050ffffffffff", None),
        (0x7E8, "03410d3c00000000", 60),
        (0x7E8, "03410c3c00000000", None),
    ],
)
def test_speed_is_read_from_j1939_and_obd(identifier, data, kmh):
    frame = can.Message(
        arbitration_id=identifier, data=bytes.fromhex(data), is_extended_id=identifier > 0x7FF
    )
    assert speed_in(frame) == (kmh and kmh / 3.6)


def test_the_speed_that_obd_answers_widens_the_guard_range(tmp_path):
    with (
        os.fdopen((ends := os.openpty())[0], "r+b", 0) as engine,
        os.fdopen(ends[1], "rb", 0) as port,
    ):
        tty.setraw(port)
        with onboard(
            tmp_path, "tcp", "--can", f"slcan://{os.ttyname(port.fileno())}", "--obd"
        ) as unit:
            unit.south_m = 200
            unit.says(level="none")
            while unit.lines[-1]["level"] != "caution":
                if b"t7DF802010D" in engine.read(4096):
                    engine.write(b"t7E8803410D6400000000\r")
            assert unit.lines[-1]["speed_mps"] in (None, 100 / 3.6)


@pytest.mark.slow
@scene
async def test_it_drives_its_lamps_and_takes_a_lost_receiver_for_a_train(tmp_path):
    (wiring := tmp_path / "cab.yaml").write_text(WIRING.format(link="modbus-tcp://127.0.0.1:5020"))
    async with serve(load_unit(wiring), free_ports=True) as bench:
        wiring.write_text(WIRING.format(link=bench.site.panels["cab"].link))
        (cab := bench.panels["cab"]).set_input(0, True)
        lit = lambda: {n for n in range(5) if cab.energised(n)}  # noqa: E731
        with onboard(tmp_path, "serial", "--wiring", wiring) as unit:
            await until(lambda: lit() == {0})
            unit.south_m = 100
            await until(lambda: lit() == {0, 1})
            cab.set_input(0, False)
            for lamps in ({0, 2, 4}, {0, 3, 4}):
                await until(lambda lamps=lamps: lit() == lamps)
            cab.set_input(0, True)
            await until(lambda: lit() == {0, 1})
            cab.cut()
            await until(lambda: unit.lines[-1]["level"] == "warning" and unit.lines[-1]["faults"])
