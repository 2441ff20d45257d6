"""Counts the commands that took effect, and keeps the reason of each for as long as it stands."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from gateway.control.counted.kinds import COUNTERS, Counted, counted_as
from gateway.control.counted.sealed_buttons import PANEL, sealed_orders
from gateway.control.journal.entries import BOX, Entry, Kind
from gateway.control.records import Records
from gateway.control.refusals.by_table import took_effect
from gateway.control.socket.protocol import Order
from gateway.control.state.counter_store import STORE, Counts, Grounds
from gateway.control.state.document_store import DocumentWriter
from safety.gate.interlocking import Outcome
from specs.site import Site
from statemachines.notation.network import Command
from statemachines.runner.runner import Runner


class Tally:
    def __init__(self, site: Site, folder: Path, runner: Runner, records: Records) -> None:
        self._site, self._runner, self._records = site, runner, records
        stored, self._damage = STORE.restore(folder)
        self._effects = {
            (kind.machine_of(one.subject), kind.done): (one.subject, kind)
            for one in runner.network.commands
            if (kind := counted_as(one))
        }
        self._in_hand: Order | None = None
        self._orders: dict[str, Order] = {}
        """By machine, the order that it is carrying out."""
        fitted = {kind.counter for _, kind in self._effects.values()}
        self.counters = {name: 0 for name in COUNTERS if name in fitted} | stored.counters
        self.standing = {name: why for name, why in stored.standing.items() if self._stands(name)}
        self._outdated = self.standing != stored.standing
        self._loop = asyncio.get_running_loop()
        self._writer = DocumentWriter(STORE, folder, self._report)
        records.on_outcome.append(self._follow)

    def open(self) -> None:
        self._writer.start()
        if self._outdated:
            self._save()
        if self._damage:
            why = f"{self._damage}; the counters start again from 0, and standing reasons are lost"
            self._records.note(Entry(Kind.ACTION, BOX, "counters set aside", why, BOX))

    async def close(self) -> None:
        await asyncio.sleep(0)  # The last count reaches the writer.
        await asyncio.to_thread(self._writer.close)

    @contextmanager
    def giving(self, order: Order) -> Iterator[None]:
        """Around its step. If it takes effect, then or later, it is counted under its name."""
        self._in_hand = order
        try:
            yield
        finally:
            self._in_hand = None

    def repeated(self, order: Order, kind: Counted) -> str:
        """For one that stood already. It takes this reason only if it has none. Gives a remark."""
        machine = kind.machine_of(order.subject)
        if not (order.reason and kind.stands and self._stands(machine)):
            return ""
        before = self.standing.get(machine)
        if before and before.reason:
            return f"it was in force already, and keeps the reason of {before.who}: {before.reason}"
        first = before or Grounds(kind.counter, order.subject, 0, "", "", time.time())
        self.standing[machine] = replace(first, reason=order.reason, who=order.who)
        self._save()
        return "it was in force already, so it only takes this reason"

    def _stands(self, name: str) -> bool:
        machine = self._runner.network.machine.get(name)
        return machine is not None and self._runner.state(name) != machine.table.in_service

    def _follow(self, outcome: Outcome) -> None:
        network = self._runner.network
        orders = filter(None, (self._in_hand, *sealed_orders(self._site, self._runner, outcome)))
        given = {Command(order.subject, order.verb): order for order in orders}
        for move in outcome.moves:
            name = move.machine
            for command, order in given.items():
                if counted_as(command) and took_effect(network, command, [move]):
                    self._orders[name] = order
            effect = self._effects.get((name, move.row.target))
            if effect and effect[1].is_done_by(move.row):
                self._count(name, *effect)
            elif move.row.target == network.machine[name].table.in_service:
                self._orders.pop(name, None)
                if self.standing.pop(name, None):
                    self._save()

    def _count(self, machine: str, subject: str, kind: Counted) -> None:
        """With no order behind it, it came from a key on the panel."""
        order = self._orders.pop(machine, None)
        reason, who = (order.reason, order.who) if order else ("", PANEL)
        number = self.counters[kind.counter] = self.counters[kind.counter] + 1
        if kind.stands:
            grounds = Grounds(kind.counter, subject, number, reason, who, time.time())
            self.standing[machine] = grounds
        value, why = f"{kind.counter} {number}", reason or "no reason was given"
        self._records.note(Entry(Kind.ACTION, subject, value, why, who))
        self._save()

    def _save(self) -> None:
        # Not at once: the writer's thread would take the interpreter before the coils are sent.
        self._loop.call_soon(self._writer.save, 0, Counts(dict(self.counters), dict(self.standing)))

    def _report(self, _number: int, fault: str | None) -> None:
        """On the writer's thread."""
        text = fault and f"counters and reasons cannot be stored: {fault}"
        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._records.alarm, BOX, "counters-unsaved", text)
