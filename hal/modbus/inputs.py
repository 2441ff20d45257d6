"""Reads one unit's inputs."""

from collections.abc import Mapping

from hal.modbus import banks
from hal.modbus.housekeeping import Ask
from specs.site.channel_use import ChannelUse


class Inputs:
    def __init__(self, use: ChannelUse) -> None:
        self._bank = use.panel.profile.inputs
        self._spans, self._named = use.input_spans, use.inputs_read
        self.requests = [banks.read(self._bank, span) for span in self._spans]
        self._last_data: list[bytes] | None = None
        self._last: Mapping[int, bool] = {}

    async def read(self, ask: Ask) -> Mapping[int, bool]:
        return self.found_in([await ask(request) for request in self.requests])

    def found_in(self, data: list[bytes]) -> Mapping[int, bool]:
        """`data` is that of the reply to each request. Most are the same as the last."""
        if data != self._last_data:
            sent: dict[int, bool] = {}
            for span, part in zip(self._spans, data, strict=True):
                sent.update(banks.levels(part, span, self._bank, self._named))
            if self._bank.inverted:
                sent = {number: not level for number, level in sent.items()}
            self._last_data, self._last = data, sent
        return self._last
