"""Raises an alarm for each berth with a number in doubt."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from gateway.base.control_link import ControlLink
from gateway.control.alarms.kinds import NUMBER_IN_DOUBT
from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Status
from safety.gate.census import Doubt

_SUBJECT = "describer/"
_LONGEST_TEXT = 400


class DoubtAlarms:
    """`doubts` is the describer's own, which must take in each status first."""

    def __init__(self, doubts: Mapping[str, Doubt], link: ControlLink) -> None:
        self._doubts, self._link = doubts, link

    def follow(self, _: Status | None) -> None:
        said = defaultdict(list)
        for number, doubt in self._doubts.items():
            printable = "".join(filter(str.isprintable, number))
            said[_SUBJECT + doubt.berth].append(f"{printable} in {doubt.berth}: {doubt.why}")
        wanted = {(s, NUMBER_IN_DOUBT): " ".join(all_)[:_LONGEST_TEXT] for s, all_ in said.items()}
        with suppress(ControlUnreachableError):
            self._link.stand_alarms(_SUBJECT, wanted)
