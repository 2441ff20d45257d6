"""Brings a unit that is out of service to a known state: every output off, and set up safely."""

from collections import deque
from collections.abc import Mapping

from hal.modbus import banks, housekeeping
from hal.modbus.coils import Coils
from hal.modbus.dialogue import Dialogue
from hal.modbus.requests import ExceptionReply
from specs.profiles.profile import Watchdog
from specs.site.channel_use import ChannelUse


class MakingSafe:
    """`watchdog` is the device's own, if that is its dead-man."""

    def __init__(
        self, use: ChannelUse, watchdog: Watchdog | None, dialogue: Dialogue, coils: Coils
    ) -> None:
        self.may_be_on = bool(use.outputs)
        """Some output may be, for all that has been read back."""
        self._use, self._watchdog, self._dialogue, self._coils = use, watchdog, dialogue, coils
        self._dead_man = use.panel.fitted_dead_man
        named = set(use.outputs)
        self._spans = deque([n for n in span if n in named] for span in use.write_spans)

    async def for_service(self) -> Mapping[int, bool]:
        """Gives the coils as they were read back."""
        profile, watchdog, ask = self._use.panel.profile, self._watchdog, self._dialogue.ask_in_turn
        expired = False
        try:
            await self._write_off()
        except ExceptionReply as refusal:
            if not self._dialogue.means_expired(refusal):
                raise
            expired = True
        if watchdog and self._dead_man:
            await housekeeping.set_watchdog(ask, watchdog, self._dead_man.timeout_s)
        elif expired and profile.watchdog:
            await housekeeping.write_all(ask, profile.watchdog.clear)
        if watchdog or expired:
            await self._write_off()
        if self._use.outputs:
            settings = profile.settings + (watchdog.settings if watchdog else ())
            await housekeeping.check_settings(ask, settings)
        elif self._dialogue.rtu:
            # A reply may also be left from before this process began.
            async with self._dialogue.turn():
                await self._dialogue.mark(banks.first_poll(self._use))
        return await self._confirm_off()

    async def for_good(self) -> None:
        """The dead-man's coil goes last, once the others are seen to be off."""
        await self._write_off()
        if self._dead_man and (coil := self._dead_man.coil) is not None:
            await self._confirm_off()
            await self._coils.drop([coil])

    async def _write_off(self) -> None:
        """Leaves the dead-man's coil alone: a change of it would re-power the others."""
        # If only the replies are being lost, each span still gets its turn to go first.
        self._spans.rotate()
        for numbers in list(self._spans):
            await self._coils.drop(numbers, self.may_be_on and not self._dead_man)

    async def _confirm_off(self) -> Mapping[int, bool]:
        coils = await self._coils.each_span(self._coils.read_back)
        self.may_be_on = False
        return coils
