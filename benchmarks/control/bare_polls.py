"""The baseline for scale: plain sockets poll every panel in turn, and ignore what it answers.

python -m benchmarks.control.bare_polls CYCLE_S PORT...
"""

import socket
import struct
import sys
import time
from itertools import cycle

_READ_EIGHT_INPUTS = struct.pack(">HHHBBHH", 1, 0, 6, 1, 2, 0, 8)
_TURNS = 37
"""The polls are spread over the cycle as finely as the gateway spreads them."""


def loop(cycle_s: float, ports: list[int]) -> None:
    links = [socket.create_connection(("127.0.0.1", port)) for port in ports]
    turns = [links[first::_TURNS] for first in range(min(_TURNS, len(links)))]
    due_s = time.monotonic()
    for turn in cycle(turns):
        for link in turn:
            link.sendall(_READ_EIGHT_INPUTS)
        for link in turn:
            link.recv(64)
        due_s += cycle_s / len(turns)
        time.sleep(max(0, due_s - time.monotonic()))


if __name__ == "__main__":
    loop(float(sys.argv[1]), [*map(int, sys.argv[2:])])
