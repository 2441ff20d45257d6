"""Runs the parties. Each is updated as its page asks, and the silent ones once a second."""

import asyncio
import secrets
import time
from collections.abc import AsyncIterator, Collection, Mapping
from contextlib import aclosing, asynccontextmanager, suppress
from dataclasses import replace
from pathlib import Path

from gateway.base.background import in_background, repeatedly
from gateway.base.control_link import ControlLink
from gateway.base.store import digest
from gateway.base.store_thread import Keeper
from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Note
from gateway.services.workers.crews import Crews
from gateway.services.workers.needs import Describer, Journey, LookUp, Step
from gateway.services.workers.party import Party
from gateway.services.workers.store import Parties, Signed
from gateway.services.workers.trains.layout import Span
from gateway.services.workers.trains.signals import Aspects
from gateway.services.workers.trains.usual_runs import Described, UsualRuns
from gateway.services.workers.watch import Watch
from gateway.services.workers.worksite import Worksite
from statemachines.wiring.leases import siren_lease

SWEEP_S = 0.25
UPKEEP_S = 1.0
WHO = "worker warning"
_STORE_AFTER_M = 100


class WorkerService:
    def __init__(
        self, watch: Watch, folder: Path, link: ControlLink, describer: Describer, look_up: LookUp
    ) -> None:
        self.watch, self.crews = watch, Crews()
        self._keeper, self._link = Keeper(Parties, folder), link
        self._describer, self._look_up = describer, look_up
        self._usual = UsualRuns(watch.layout)
        self._signed: dict[str, Signed] = {}
        self._by_key: dict[str, Party] = {}
        self._stages: dict[str, str] = {}
        self._reads: dict[str, Mapping[str, str]] = {}
        for signed in self._keeper.store.parties():
            self._admit(signed)
        now_s = time.monotonic()
        for berth, number in describer.berths.items():
            watch.traffic.step(number, None, berth, now_s, now_s)
        describer.listen(self._take_message)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        sweep = repeatedly("watching parties", self._sweep, SWEEP_S)
        upkeep = repeatedly("storing parties, or looking trains up", self._keep_up, UPKEEP_S)
        async with aclosing(self._keeper), in_background(sweep, upkeep):
            yield

    def follow(self, area: str, reads: Mapping[str, str]) -> None:
        """The sections of one box, or with no area, our own."""
        self._reads[area] = reads
        everywhere = {name: now for some in self._reads.values() for name, now in some.items()}
        self.watch.traffic.follow(everywhere, self._describer.berths, now_s := time.monotonic())
        self.watch.feeds.read(area, now_s)

    def follow_signals(self, aspects: Aspects) -> None:
        self.watch.signals.follow(aspects, time.monotonic())

    def heads(self, area: str) -> list[tuple[str, str]]:
        return self.watch.traffic.heads(area)

    def holding(self, key: str) -> Party | None:
        return self._by_key.get(digest(key))

    async def start(
        self, name: str, tracks: list[str], site: Worksite, key: str, who: str
    ) -> Party:
        signed = Signed(
            secrets.token_hex(4),
            name,
            tracks,
            digest(key),
            site.low_m,
            site.high_m,
            self._rails(tracks),
        )
        await self._keeper.ask(lambda store: store.start(signed, who))
        return self._admit(signed)

    async def end(self, party: Party, who: str) -> None:
        if signed := self._signed.get(party.id):
            await self._keeper.ask(lambda store: store.end(signed, who))
            for held in (self._signed, self.crews.parties, self._stages):
                held.pop(party.id, None)
            self._by_key.pop(signed.key_digest, None)

    def update(
        self, party: Party, acknowledged: bool = False, alarmed_for: int | None = None
    ) -> None:
        subject, asked = f"party/{party.id}", party.asked
        party.update(time.monotonic(), acknowledged, alarmed_for)
        train = party.heard.train
        detail = ", ".join(filter(None, [party.name, train.number if train else "", *party.causes]))
        if self._stages.get(party.id) != party.heard.stage:
            self._stages[party.id] = party.heard.stage
            self._link.post(Note(subject, party.heard.stage, detail, WHO))
        if acknowledged and asked:
            self._link.post(Note(subject, "answered", detail, subject))

    def _admit(self, signed: Signed) -> Party:
        """If its tracks have gone from the site file, or may be others, it is warned for all."""
        known = self.watch.line.tracks
        tracks = signed.tracks if known.keys() >= set(signed.tracks) else list(known)
        if signed.rails not in ("", self._rails(tracks)):
            tracks = list(dict.fromkeys((*tracks, *known)))
        site = self.watch.worksite(Span("", signed.low_m, signed.high_m), tracks)
        party = Party(signed.id, signed.name, tracks, site, self.watch)
        self._signed[party.id], self.crews.parties[party.id] = signed, party
        self._by_key[signed.key_digest] = party
        return party

    def _rails(self, tracks: list[str]) -> str:
        return digest(repr([self.watch.line.tracks[name].blocks for name in tracks]))

    def _take_message(self, told: Step) -> None:
        if area := told.area:
            age_s, now_s = time.time() - told.at_utc_s, time.monotonic()
            self.watch.take_message(area, told.description, told.left, told.entered, age_s, now_s)

    async def _sweep(self) -> None:
        for party in list(self.crews.parties.values()):
            stale = time.monotonic() - party.updated_s > UPKEEP_S
            if stale and party.id in self.crews.parties:
                self.update(party)
                await asyncio.sleep(0)
        with suppress(ControlUnreachableError):
            self._link.stand_alarms("party/", dict(self.crews.alarms()))
            for name, siren in self.watch.rules.sirens.items():
                await self._link.hold(siren_lease(name), not self.crews.need_siren(siren), WHO)

    async def _keep_up(self) -> None:
        self.crews.sort()
        await self._describe({train.number for train in self.watch.traffic.trains.values()})
        await self._store_moves()
        await self._keeper.post_waiting(self._link.post)

    async def _describe(self, numbers: Collection[str]) -> None:
        def with_curves(journeys: Mapping[str, Journey]) -> dict[str, Described]:
            return {number: self._usual.described(journeys.get(number)) for number in numbers}

        if numbers:
            journeys = await self._look_up(numbers)
            self.watch.described = await asyncio.to_thread(with_curves, journeys)

    async def _store_moves(self) -> None:
        moved = [
            replace(signed, low_m=site.low_m, high_m=site.high_m)
            for key, signed in self._signed.items()
            if abs((site := self.crews.parties[key].site).low_m - signed.low_m) > _STORE_AFTER_M
        ]
        if moved:
            await self._keeper.ask(lambda store: store.move(moved))
            self._signed |= {signed.id: signed for signed in moved if signed.id in self._signed}
