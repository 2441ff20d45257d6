"""Shares hand-held terminals between boxes: their keys, expiry, revocations and lock-outs."""

import asyncio
from functools import partial

from aiomqtt import Client

from gateway.base.background import repeatedly
from gateway.base.store_thread import Keeper
from gateway.services.mqtt.broker import Handler
from gateway.services.mqtt.messages import SharedTerminal
from gateway.services.mqtt.needs import OwnTerminal, Terminals
from gateway.services.mqtt.signing import opened, read_secret, sealed
from gateway.services.mqtt.store import LineStore
from specs.site.mqtt import TERMINALS, Mqtt

LOOK_S = 0.5
WHO = "another box"


class SharedTerminals:
    def __init__(
        self, spec: Mqtt, secret_file: str, own: Terminals, keeper: Keeper[LineStore]
    ) -> None:
        self._spec, self._secret_file, self._secret = spec, secret_file, b""
        self._own, self._keeper = own, keeper
        self._stored = keeper.store.terminals()
        self._known = {key: shared for key, (shared, _) in self._stored.items()}
        self._releases = {key: count for key, (_, count) in self._stored.items()}
        self._on_broker: dict[str, SharedTerminal] = {}
        for key, shared in self._known.items():
            if terminal := own.get(key):
                self._lock(terminal, shared)

    def subscriptions(self) -> dict[str, Handler]:
        self._secret, self._on_broker = read_secret(self._secret_file), {}
        return {self._spec.topic(TERMINALS, "+"): self._take}

    async def while_connected(self, client: Client) -> None:
        """Whoever knows more than the broker tells it, so a lost or an older copy is mended."""
        while True:
            await asyncio.sleep(LOOK_S)
            for key, shared in list(self._known.items()):
                if self._on_broker.get(key) != shared:
                    self._on_broker[key], topic = shared, self._spec.topic(TERMINALS, key)
                    await client.publish(topic, sealed(self._secret, topic, shared), 1, retain=True)

    async def keep_up(self) -> None:
        """With or without a broker."""
        await repeatedly("sharing terminals", self._share, LOOK_S)

    async def _share(self) -> None:
        async for terminal in self._own.each_in_turn():
            self._learn_from(terminal)
        for shared in list(self._known.values()):
            await self._apply(shared)
        await self._store()

    def _take(self, topic: str, payload: bytes, _retained: bool) -> None:
        shared = opened(self._secret, topic, payload, SharedTerminal)
        if shared and (shared.id in self._known or len(self._known) < self._own.most):
            self._on_broker[shared.id] = shared
            self._known[shared.id] = shared.merged(self._known.get(shared.id, shared))

    def _learn_from(self, own: OwnTerminal) -> None:
        known = self._known.get(own.id)
        locked_utc_s = max(own.completed_utc_s, known.locked_utc_s if known else 0)
        released = own.releases > self._releases.get(own.id, own.releases)
        self._releases[own.id] = own.releases
        ours = SharedTerminal(
            id=own.id,
            key_hash=own.key_hash,
            expires_utc_s=own.expires_utc_s,
            revoked=own.revoked,
            locked_utc_s=locked_utc_s,
            freed_utc_s=locked_utc_s if released else 0,
        )
        self._known[own.id] = ours.merged(known or ours)

    async def _apply(self, shared: SharedTerminal) -> None:
        terminal = await self._own.take_in(
            shared.id, shared.key_hash, shared.expires_utc_s, shared.revoked, WHO
        )
        if terminal.locked_here and 0 < terminal.completed_utc_s <= shared.freed_utc_s:
            await terminal.release(WHO)
            self._releases[shared.id] = terminal.releases
        self._lock(terminal, shared)

    async def _store(self) -> None:
        rows = {key: (shared, self._releases.get(key, 0)) for key, shared in self._known.items()}
        if changed := [row for key, row in rows.items() if row != self._stored.get(key)]:
            await self._keeper.ask(partial(LineStore.keep_terminals, terminals=changed))
            self._stored = rows

    @staticmethod
    def _lock(terminal: OwnTerminal, shared: SharedTerminal) -> None:
        elsewhere = shared.locked_utc_s > max(shared.freed_utc_s, terminal.completed_utc_s)
        terminal.lock_elsewhere(shared.locked_utc_s if elsewhere else None)
