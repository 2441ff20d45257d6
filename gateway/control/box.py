"""The whole of control, put together: field, interlocking, records and socket."""

import asyncio
import json
import time
from collections.abc import Callable, Collection
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Self

from gateway.control.alarms.attendant import Attendant
from gateway.control.counted.confirmations import Confirmations
from gateway.control.counted.tally import Tally
from gateway.control.counted.vouching import Vouching
from gateway.control.cycle import Cycle
from gateway.control.field_image import FieldImage
from gateway.control.groundwork import Groundwork
from gateway.control.journal.entries import BOX, Entry, Kind
from gateway.control.journal.reader import last_site
from gateway.control.journal.writer import DEFAULT_LIMIT_BYTES
from gateway.control.leases import Leases
from gateway.control.orders import Orders
from gateway.control.process.log import log_entries
from gateway.control.records import Records
from gateway.control.refusals.by_command import Refusals
from gateway.control.refusals.reset_keys import ResetKeys
from gateway.control.socket.protocol import LinkStatus, Note, Raise, Status, Update
from gateway.control.socket.server import ControlServer
from gateway.control.state import latch_store, state_folder
from gateway.control.state.changed_site import other_stores
from gateway.control.state.changed_site.announcement import announced
from gateway.control.version import running_version
from hal.field import open_field
from safety.gate.interlocking import Interlocking
from specs.site import Site
from statemachines.catalogue import TABLES_REVISION
from statemachines.runner.plan import plan_of
from statemachines.wiring.station.locks import Locks

_IN_STATUS = frozenset({Kind.TRANSITION, Kind.INPUT, Kind.OUTPUT, Kind.LINK})


class Control:
    """Runs from entering `async with` to leaving it, which drops every output.

    With a `clock` of your own, call `cycle.event()` after moving it. `file_sha256` is that of
    the site's file, for the journal. A `groundwork` that was kept makes the start much quicker.
    """

    def __init__(
        self,
        site: Site,
        folder: Path,
        clock: Callable[[], float] = time.monotonic,
        journal_limit_bytes: int = DEFAULT_LIMIT_BYTES,
        file_sha256: str = "",
        groundwork: Groundwork | None = None,
    ) -> None:
        self.site = site
        self.folder = folder
        self._clock = clock
        self._groundwork = groundwork
        self._journal_limit_bytes = journal_limit_bytes
        self._file_sha256 = file_sha256

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            stack.enter_context(state_folder.held(self.folder))
            groundwork = self._groundwork or Groundwork.of(self.site)
            restored = self._assemble(groundwork)
            last_hash = restored.written_by or last_site(self.folder)
            self.records.open()
            stack.push_async_callback(self._close_records)
            if restored.carried:  # Not before the latches are written, or it could be done twice.
                other_stores.follow(self.folder, restored.carried)
            self._staff(groundwork.locks)
            self._begin(restored, last_hash)
            self._attendant.open()
            stack.push_async_callback(self._attendant.close)
            self._tally.open()
            stack.push_async_callback(self._tally.close)
            server = ControlServer(self._update, self.site.panels, self.orders.hear, self._note)
            self.records.on_entries.append(
                lambda entries: server.changed([e.subject for e in entries if e.kind in _IN_STATUS])
            )
            await stack.enter_async_context(server.serving(self.folder))
            self.polling = asyncio.create_task(self.field.run(self.cycle))
            stack.push_async_callback(self._drop_outputs)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *_error: object) -> None:
        await self._stack.aclose()

    def prepare(self) -> None:
        """Before entering: does now all the work that could otherwise hold up a step."""
        self._groundwork = self._groundwork or Groundwork.of(self.site)
        plan_of(self._groundwork.network).complete()

    def status(self) -> Status:
        return self._update(None).status

    def _update(self, subjects: Collection[str] | None) -> Update:
        """With `subjects`, it may leave out every other machine, channel and panel."""
        self._attendant.catch_up()
        interlocking, image, devices = self.interlocking, self.image, self.field.devices
        # After a trip, what changes is not journalled, so `subjects` cannot be relied on.
        if subjects is None or interlocking.trip:
            subjects = [*interlocking.network.machine, *self._channels, *devices]
        machines, runner = interlocking.network.machine, interlocking.runner
        channels = {name: self._channels[name] for name in subjects if name in self._channels}
        statistics = {name: devices[name].statistics for name in subjects if name in devices}
        states = {name: runner.state(name) for name in subjects if name in machines}
        now_s = self._clock()
        status = Status(
            event=self.records.event,
            steps=self.cycle.steps,
            last_step_s=self.cycle.last_step_s,
            trip=interlocking.trip,
            states=states,
            inputs={name: image.inputs[c] for name, c in channels.items() if c.direction == "di"},
            coils={n: interlocking.coils[c] for n, c in channels.items() if c.direction == "do"},
            links={
                name: LinkStatus(image.faults[name], s.polls, s.failures, s.round_trip_s, s.repeats)
                for name, s in statistics.items()
            },
            alarms=list(self.records.alarms.standing.values()),
            counters=dict(self._tally.counters),
            standing=list(self._tally.standing.values()),
            timers_s=runner.times_left_s(now_s, states),
            annunciated=self._attendant.listed(),
        )
        return Update(status, now_s)

    def _assemble(self, groundwork: Groundwork) -> latch_store.Restored:
        site, network, footing = self.site, groundwork.network, groundwork.footing
        state_folder.refuse_if_newer(self.folder)
        restored = latch_store.restore(self.folder, network, footing.site_hash, footing)
        self.interlocking = Interlocking(network, groundwork.rules, restored.latches)
        self.records = Records(
            groundwork,
            self.folder,
            self.interlocking,
            self._clock,
            self._journal_limit_bytes,
            on_saved=lambda causes: self.cycle.event(causes),
            assumed=restored.assumed,
        )
        self.field = open_field(site)
        self.image = FieldImage(site, self.records.names)
        self._channels = {str(c): c for c in (*self.image.inputs, *network.coils)}
        self.cycle: Cycle = Cycle(
            self.interlocking, self.field, self.image, self.records, self._clock
        )
        return restored

    def _staff(self, locks: Locks) -> None:
        site = self.site
        self._tally = Tally(site, self.folder, self.interlocking.runner, self.records)
        ResetKeys(self.interlocking.runner, self.records)
        self._attendant = Attendant(
            locks, self.folder, self.interlocking.runner, self.records, self._clock
        )
        self.leases = Leases(self.interlocking, self.cycle, site.workers.lease_s)
        self.orders = Orders(
            site,
            self.interlocking,
            self.cycle,
            self.records,
            Refusals(locks, self.interlocking.runner),
            self.leases,
            Confirmations(Vouching(locks, self.interlocking.runner).words),
            self._tally,
            self._attendant,
        )

    def _begin(self, restored: latch_store.Restored, last_hash: str) -> None:
        began = {
            "version": running_version(),
            "site": self.site.name,
            "tables": TABLES_REVISION,
            "latches": restored.latches,
            **({"sha256": self._file_sha256} if self._file_sha256 else {}),
        }
        detail = json.dumps(began, ensure_ascii=False)
        self.first_step = self.cycle.event([Entry(Kind.START, BOX, self.records.site_hash, detail)])
        if restored.damage:
            text = (
                f"{restored.damage}; everything counts as latched: inspect the site, then reset "
                "each crossing, release each override and block, end any authority or "
                "acceptance, and take central control"
            )
            self.records.alarm(BOX, "store-damaged", text)
        news = list(announced(restored, last_hash, self.records.site_hash))
        self.records.note(*news)
        log_entries(news)  # The log follows the journal only once control is running.

    def _note(self, note: Note | Raise) -> None:
        if isinstance(note, Raise):
            self.records.alarm(note.subject, note.name, note.text)
        else:
            self.records.note(Entry(Kind.ACTION, note.subject, note.value, note.detail, note.who))

    async def _drop_outputs(self) -> None:
        self.cycle.stop()
        await self.field.stop()
        await self.polling

    async def _close_records(self) -> None:
        self.cycle.stop()
        self.records.note(Entry(Kind.STOP, BOX, "stopped", "every output is dropped"))
        await asyncio.sleep(0)  # The last step's latches reach their writer.
        await asyncio.to_thread(self.records.close)
