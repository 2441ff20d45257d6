"""The baseline for reaction: pymodbus reads eight inputs and writes one coil on change.

python -m benchmarks.control.bare_loop PORT CYCLE_S
"""

import sys
import time

from pymodbus.client import ModbusTcpClient

BUTTON, PBR = 6, 2


def loop(port: int, cycle_s: float) -> None:
    client = ModbusTcpClient("127.0.0.1", port=port)
    client.connect()
    written, due_s = None, time.monotonic()
    while True:
        released = client.read_discrete_inputs(0, count=8).bits[BUTTON]
        if released != written:
            client.write_coil(PBR, released)
            written = released
        due_s = max(due_s + cycle_s, time.monotonic())
        time.sleep(max(0, due_s - time.monotonic()))


if __name__ == "__main__":
    loop(int(sys.argv[1]), float(sys.argv[2]))
