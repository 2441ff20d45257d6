"""Plays a run at the real control code, through its drivers and simulated devices.

The machines' clock is the model's, so a long timer costs nothing. Links keep real time.
"""

import asyncio
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import assert_never

from gateway.control.box import Control
from gateway.control.groundwork import Groundwork
from gateway.control.journal.entries import Entry, Kind
from gateway.control.socket.protocol import Order
from gateway.control.state import state_folder
from hal.simulated.bench import Bench, serve
from safety.testing.events import Cut, Event, Give, Restart, Restore, Run, SetInputs, Wait
from safety.testing.model import Model
from safety.testing.script import Expected
from specs.site import Site
from statemachines.runner.runner import Move
from statemachines.wiring.wire_names import Names

# Whatever a run waits for wakes it. This is for a dead-man, which drops by itself.
LOOK_S = 0.02
TRIES = 4
_IN_MEMORY = "/dev/shm"
_AMPLE_BYTES = 2**29


@dataclass(frozen=True)
class Mismatch:
    step: int
    """Counts from 1; 0 is power-on."""
    message: str
    expected: Expected = field(default_factory=Expected)


@dataclass(repr=False)
class Played:
    moves: set[Move] = field(default_factory=set)
    """The rows that the real control code took."""
    mismatch: Mismatch | None = None
    disturbance: str | None = None
    """Why the run could not be played to its end. That says nothing of the gateway."""
    seconds: float = 0.0
    reused: bool = False


class _Disagreement(Exception):
    """The gateway does not do what the model does."""


class _Disturbed(Exception):
    """A link failed that the run did not cut, as happens when this computer is busy."""


class Player:
    def __init__(self, site: Site, patience_s: float = 3.0) -> None:
        self.site, self.names = site, Names(site)
        self.groundwork = Groundwork.of(site)
        self.network, self.rules = self.groundwork.network, self.groundwork.rules
        slowest_s = max((panel.timeout_s for panel in site.panels.values()), default=0)
        paced_s = sum(
            2 * (one.after_connect_s + (one.cycle_s or 0))
            + 20 * one.pause_s
            + 4 * one.repeats * one.timeout_s
            for one in site.panels.values()
        )
        self.patience_s = patience_s + 4 * slowest_s * len(site.panels) + paced_s
        """How long the gateway may take to agree with the model."""

    async def play(self, run: Run) -> Played:
        began_s = time.monotonic()
        for _ in range(TRIES):
            try:
                played = await self._play_once(run)
                break
            except _Disturbed as error:
                why = f"{error}, in each of {TRIES} tries; this computer may be too busy"
                played = Played(disturbance=why)
        played.seconds = time.monotonic() - began_s
        return played

    async def _play_once(self, run: Run) -> Played:
        with tempfile.TemporaryDirectory(prefix="fumikiri-test-", dir=_scratch()) as folder:
            async with serve(self.site, free_ports=True) as bench, AsyncExitStack() as running:
                game, step = _Game(self, bench, Path(folder), run, running), 0
                try:
                    await game.boot()
                    for step, event in enumerate(run.events, 1):
                        await game.apply(event, step)
                except _Disagreement as error:
                    expected = Expected(dict(game.model.interlocking.coils))
                    game.played.mismatch = Mismatch(step, str(error), expected)
                finally:
                    for panel in bench.panels.values():
                        panel.restore()  # Or stopping would wait for it.
                return game.played


def _scratch() -> str | None:
    """Where a run's state folder goes. In memory, nothing waits for the disk, or wears it."""
    if "TMPDIR" in os.environ or not os.access(_IN_MEMORY, os.W_OK):
        return None
    return _IN_MEMORY if shutil.disk_usage(_IN_MEMORY).free > _AMPLE_BYTES else None


class _Game:
    """One gateway beside one model."""

    def __init__(
        self, player: Player, bench: Bench[Site], folder: Path, run: Run, running: AsyncExitStack
    ) -> None:
        self.played = Played()
        self.model = Model(player.network, player.rules, run.start)
        self._player, self._bench, self._folder, self._running = player, bench, folder, running
        self._in_service: set[str] = set()
        self._disturbance: str | None = None
        self._news = asyncio.Event()
        for panel in bench.panels.values():
            panel.on_write = self._news.set
        for channel, value in self.model.wires.items():
            bench.panels[channel.panel].set_input(channel.number, bool(value))

    async def boot(self) -> None:
        """Panels answer one after the other, in the model's order."""
        panels = self._bench.panels
        answering = sorted(panels.keys() - self.model.cut)
        for name, panel in panels.items():
            panel.hold() if name in answering else panel.cut()
        groundwork = self._player.groundwork
        control = Control(
            self._bench.site, self._folder, lambda: self.model.now_s, groundwork=groundwork
        )
        self._control = await self._running.enter_async_context(control)
        # The first step has been taken by now, and nothing can have watched it.
        self.played.moves.update(control.first_step.moves)
        control.records.on_outcome.append(lambda outcome: self.played.moves.update(outcome.moves))
        control.records.on_entries.append(self._watch_links)
        for name in answering:
            await self._restore(name)
        await self._agree()

    async def apply(self, event: Event, step: int) -> None:
        control, panels = self._control, self._bench.panels
        if isinstance(event, Wait):
            for _ in self.model.moments(event.seconds):
                control.cycle.event()
                await self._agree()
            return
        self.model.apply(event)
        match event:
            case SetInputs(values):
                for name in dict.fromkeys(channel.panel for channel in values):
                    for channel in (c for c in values if c.panel == name):
                        panels[name].set_input(channel.number, bool(values[channel]))
                    await self._heard(name)
            case Cut(name):
                self._in_service.discard(name)
                panels[name].cut()
                await self._heard(name)
            case Restore(name):
                await self._restore(name)
            case Give(command):
                deadline_s = time.monotonic() + 5
                control.orders.carry_out(
                    Order(str(step), command.subject, command.verb, "test", deadline_s)
                )
                # A run has a clock of its own, and says itself when a lease ends.
                control.leases.stop_timing(command.subject)
            case Restart(damaged):
                self._in_service.clear()
                await self._running.aclose()
                if damaged:
                    (self._folder / state_folder.LATCHES).write_bytes(b"damaged by a test run")
                await self.boot()
            case _:
                assert_never(event)
        await self._agree()

    def _watch_links(self, entries: Sequence[Entry]) -> None:
        self._news.set()
        for entry in entries:
            if entry.kind is Kind.LINK and entry.subject in self._in_service:
                self._disturbance = f"panel {entry.subject} was lost: {entry.detail}"

    async def _restore(self, panel: str) -> None:
        self._bench.panels[panel].restore()
        await self._heard(panel)
        self._in_service.add(panel)

    async def _heard(self, panel: str) -> None:
        def differences() -> Iterator[str]:
            image, cut = self._control.image, panel in self.model.cut
            if bool(fault := image.faults[panel]) != cut:
                yield f"panel {panel} is lost: {fault}" if fault else f"cut panel {panel} answers"
            for channel, value in self.model.wires.items():
                wanted = None if cut else value
                if channel.panel == panel and image.inputs[channel] != wanted:
                    wire = self._player.names.with_channel(channel)
                    stale = f"{wire} is still read although its panel is cut"
                    yield stale if cut else f"{wire} is not read as {value:d}"

        await self._until_no(differences)

    async def _agree(self) -> None:
        model, names = self.model.interlocking, self._player.names
        if model.trip:
            raise _Disagreement(model.trip)
        real, states = self._control.interlocking, model.runner.states()

        def differences() -> Iterator[str]:
            for channel, wanted in model.coils.items():
                panel = self._bench.panels[channel.panel]
                if panel.connected and panel.energised(channel.number) != wanted:
                    yield f"{names.with_channel(channel)} is {not wanted:d}, not {wanted:d}"
            seen = real.coils, real.alarms, real.runner.states()
            if seen != (model.coils, model.alarms, states):
                alarms = {alarm: alarm in model.alarms for alarm in model.network.alarms}
                expected = Expected(model.coils, alarms, states)
                yield from (message for _, message in expected.misses(real, names))

        await self._until_no(differences)

    async def _until_no(self, differences: Callable[[], Iterator[str]]) -> None:
        saved = self._control.records.latches_saved
        deadline_s = time.monotonic() + self._player.patience_s
        while (difference := next(differences(), None)) or not saved.is_set() or self._disturbance:
            if self._disturbance:
                raise _Disturbed(self._disturbance)
            if (trip := self._control.interlocking.trip) or time.monotonic() > deadline_s:
                raise _Disagreement(trip or difference or "the latches do not reach the disk")
            self._news.clear()
            with suppress(TimeoutError):
                async with asyncio.timeout(LOOK_S):
                    await (self._news if difference else saved).wait()
