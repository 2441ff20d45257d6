"""Gives a centre's describer and worker warnings the sections of its boxes, as BOX/SECTION."""

import time

from gateway.services.mqtt.centre import Centre
from gateway.services.mqtt.needs import Describer, Traffic
from specs.site.line import area_of


class LineOccupancy:
    """With a `line`, a train's number follows it from one box to the next."""

    def __init__(self, centre: Centre, describer: Describer, traffic: Traffic | None) -> None:
        self._centre, self._describer, self._traffic = centre, describer, traffic
        self._said: dict[str, dict[str, str]] = {}
        centre.on_heard.append(self._take)

    def _take(self, name: str, changed: bool) -> None:
        picture, describer = self._centre.boxes[name].picture, self._describer
        describer.heard(name, time.time() if picture and picture.control == "ok" else 0)
        if not changed:
            return
        reads = {f"{name}/{key}": now for key, now in (picture.sections if picture else {}).items()}
        said = {
            f"{name}/{key}": number for key, number in (picture.berths if picture else {}).items()
        }
        before, self._said[name] = self._said.get(name, {}), said
        for berth, number in said.items() - before.items():
            self._place(number, berth)
        if traffic := self._traffic:
            traffic.follow(name, reads)
            for number, head in traffic.heads(name):
                self._place(number, head)
        clear = {berth for berth, now in reads.items() if now == "clear"}
        # The box knows which of its trains have lost their shunt, and which never moved.
        for berth in describer.berths.keys() & clear - said.keys():
            number = describer.berths[berth]
            if own := [one for one in said if said[one] == number]:
                self._place(number, own[0])
        describer.vacated(clear)
        for berth in describer.berths.keys() & clear - said.keys():
            describer.step("", berth, None, time.time())

    def _place(self, number: str, berth: str) -> None:
        berths = self._describer.berths
        if berths.get(berth) != number:
            held = (
                b for b, n in berths.items() if n == number and area_of(b) in self._centre.boxes
            )
            self._describer.presume(number, next(held, None), berth, time.time())
