"""Raises an alarm for each berth with a number in doubt."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from gateway.base.control_link import ControlLink
from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Status
from safety.gate.census import Doubt

_LONGEST_TEXT = 400


class DoubtAlarms:
    """`doubts` is the describer's own, which must take in each status first."""

    def __init__(self, doubts: Mapping[str, Doubt], link: ControlLink) -> None:
        self._doubts, self._link = doubts, link

    def follow(self, _: Status | None) -> None:
        said = defaultdict(list)
        for number, doubt in self._doubts.items():
            printable = "".join(filter(str.isprintable, number))
            said[doubt.berth].append(f"{printable} in {doubt.berth}: {doubt.why}")
        wanted = {
            (f"describer/{berth}", "number-in-doubt"): " ".join(texts)[:_LONGEST_TEXT]
            for berth, texts in said.items()
        }
        with suppress(ControlUnreachableError):
            self._link.stand_alarms("describer/", wanted)
