"""Drives the unit's lamps and buzzer, and reads its proximity receiver."""

import time
from collections.abc import Mapping

from gateway.onboard.unit import Unit
from hal.field import open_field
from specs.vehicle_unit_file import Unit as Wiring

# 50 flashes a minute for each lamp, as at the crossing itself.
FLASH_S = 0.6


class Lamps:
    """Each reading makes a step, and only a completed step feeds the panel's dead-man."""

    def __init__(self, unit: Unit, wiring: Wiring) -> None:
        self._unit, self._wiring, self._field = unit, wiring, open_field(wiring)
        unit.proximity = wiring.no_train is not None

    async def run(self) -> None:
        try:
            await self._field.run(self)
        finally:
            await self._field.stop()

    def reading(self, panel: str, inputs: Mapping[int, bool]) -> None:
        unit, wiring, now_s = self._unit, self._wiring, time.monotonic()
        unit.faults.pop(panel, None)
        if wiring.no_train and wiring.no_train.panel == panel:
            unit.proximity = not inputs.get(wiring.no_train.number)
        unit.step(now_s)
        left = now_s // FLASH_S % 2 == 0
        wanted = [
            (wiring.has_fix, unit.level != "no_fix" and unit.motion.current(now_s) is not None),
            (wiring.yellow, unit.level == "caution"),
            (wiring.red_left, unit.level == "warning" and left),
            (wiring.red_right, unit.level == "warning" and not left),
            (wiring.buzzer, unit.sound_left_s(now_s) > 0),
        ]
        device = self._field.devices[panel]
        device.drive({coil.number: on for coil, on in wanted if coil and coil.panel == panel})
        device.feed()

    def lost(self, panel: str, cause: str) -> None:
        self._unit.faults[panel] = cause
        if self._wiring.no_train and self._wiring.no_train.panel == panel:
            self._unit.proximity = True
