"""Runs the plan. All work on it is done in turn, on the store's own thread."""

import sqlite3
import time
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import aclosing, asynccontextmanager, suppress
from pathlib import Path
from typing import TypeVar

from gateway.base.background import in_background, repeatedly
from gateway.base.control_link import ControlLink
from gateway.base.errors import RefusedError
from gateway.base.http.feed import Feed
from gateway.base.store_thread import Keeper
from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Status
from gateway.services.plans import realtime, route_setting
from gateway.services.plans.describer.berths import Describer, Sighting
from gateway.services.plans.drafts.desk import Change, Desk
from gateway.services.plans.outlook.holdups import Holdups
from gateway.services.plans.outlook.journeys import Journey, journey_of
from gateway.services.plans.outlook.outlook import Outlook
from gateway.services.plans.route_setting import RouteSetter
from gateway.services.plans.store import Line, Plans
from gateway.services.plans.timetable import Actual, Timetable, way_of
from gateway.services.plans.views import Board, LockView
from statemachines.wiring.station.locks import Locks

UPKEEP_S = 0.5
PUSH_GAP_S = 0.02

Result = TypeVar("Result")


class PlanService:
    def __init__(
        self, locks: Locks, folder: Path, link: ControlLink, stopping: Callable[[], bool]
    ) -> None:
        self._keeper, self._link, self._rules = Keeper(Plans, folder), link, locks.site.plan
        self._kept = self._keeper.store.line()
        self.automatic = self._kept.automatic
        self.describer = Describer(locks, self._kept.berths, self._kept.trails)
        self._setter = RouteSetter(locks)
        self._holdups = Holdups()
        self._watched = {*locks.site.plan.berths.values(), *locks.site.platform_stations.values()}
        self._outlook: Outlook | None = None
        self.feed = Feed("board", lambda: self.board().model_dump_json(), stopping, PUSH_GAP_S)
        self.ask = self._keeper.ask
        self._desk: Desk | None = None
        self._board, self._actuals = Board(), 0
        link.on_status.append(self._follow)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        upkeep = repeatedly("keeping the plan, or setting its routes", self._keep_up, UPKEEP_S)
        async with aclosing(self._keeper), in_background(upkeep):
            yield

    def board(self) -> Board:
        desk, own = self._desk, {b: n for b, n in self.describer.berths.items() if "/" not in b}
        now_s = time.time() - desk.timetable.start_utc_s if desk else 0
        status = self._link.status
        live = {
            "now_s": now_s,
            "automatic": self.automatic,
            "berths": own if status else {},
            "holdups": self._holdups.standing if status and not status.trip else None,
        }
        return self._board.model_copy(update=live)

    async def read(self, question: Callable[[Desk], Result]) -> Result:
        return await self._at_the_desk(lambda _, desk: question(desk))

    def outlook(self, desk: Desk) -> Outlook:
        """As of this second. Call it only within `read`."""
        if self._outlook is None or self._outlook.desk is not desk:
            self._outlook = Outlook(desk, self._watched)
        now_s = int(time.time() - desk.timetable.start_utc_s)
        self._outlook.advance(dict(self.describer.berths), now_s, self._actuals)
        return self._outlook

    async def journeys(self, numbers: Collection[str]) -> dict[str, Journey]:
        """Those that the plan knows, by train number."""

        def look_up(desk: Desk) -> dict[str, Journey]:
            late = self.outlook(desk).late
            found = {one: journey_of(desk.timetable, late, one, time.time()) for one in numbers}
            return {number: journey for number, journey in found.items() if journey}

        try:
            return await self.read(look_up)
        except RefusedError:  # There is no plan.
            return {}

    async def act(self, action: Callable[[Desk, float], Change]) -> None:
        await self._at_the_desk(lambda store, desk: store.keep(desk, action(desk, time.time())))

    async def take_updates(self, data: bytes) -> realtime.Updates:
        def take(store: Plans, desk: Desk) -> realtime.Updates:
            updates = realtime.read_updates(desk.timetable, data)
            store.keep_actuals(desk, updates.actuals)
            self._actuals += 1
            return updates

        return await self._at_the_desk(take)

    async def keep_line(self) -> None:
        """Returns once the disk has the berths, and whether routes are set from the plan.

        Actual times go first: a train whose departure was lost would be routed back to the station.
        """
        line = Line(dict(self.describer.berths), self.automatic, self.describer.trails())

        def in_turn(store: Plans) -> None:
            if line != self._kept:
                store.keep_line(line)
                self._kept = line

        try:
            with suppress(RefusedError):  # There is no plan, or it has just been replaced.
                await self._keep_sightings()
        finally:
            await self.ask(in_turn)

    async def _at_the_desk(self, work: Callable[[Plans, Desk], Result]) -> Result:
        def in_turn(store: Plans) -> Result:
            if (desk := self._desk) is None or desk.edition != store.edition():
                desk = self._desk = store.desk(self._rules)
            try:
                if (change := desk.tick(time.time())).drafts:
                    store.keep(desk, change)
                return work(store, desk)
            finally:
                self._board = Board(
                    version=desk.version,
                    actuals=self._actuals,
                    locks=[LockView.of(lock) for lock in desk.locks()],
                    submitted=[who for who, draft in desk.drafts.items() if draft.submitted],
                )

        before = self._board
        try:
            return await self.ask(in_turn)
        finally:
            if self._board != before:
                self.feed.changed()

    def _follow(self, status: Status | None) -> None:
        self.describer.follow(status.states if status and not status.trip else {}, time.time())

    async def _keep_up(self) -> None:
        with suppress(RefusedError, ControlUnreachableError):
            await self.keep_line()
            await self._set_routes()
        await self._keeper.post_waiting(self._link.post)

    async def _keep_sightings(self) -> None:
        sightings, self.describer.sightings = self.describer.sightings, []

        def note(store: Plans, desk: Desk) -> None:
            for sighting in sightings:
                if actuals := sighted(desk.timetable, sighting):
                    store.keep_actuals(desk, actuals)
                    self._actuals += 1

        try:
            await self._at_the_desk(note)
        except sqlite3.Error:
            self.describer.sightings[:0] = sightings
            raise

    async def _set_routes(self) -> None:
        status, (berths, leaving) = self._link.status, self.describer.for_routing(time.time())
        if not (self.automatic and status) or status.trip:
            self._holdups.take([], time.time())
            return
        if self.describer.sightings:
            return

        def wanted(desk: Desk) -> list[tuple[str, str, str]]:
            now_s = time.time() - desk.timetable.start_utc_s
            found = self._setter.wanted(desk.timetable, berths, status.states, now_s, leaving)
            return [(name, key, desk.timetable.plan.trains[key].number) for name, key in found]

        for name, train, number in await self.read(wanted):
            why = "for train " + "".join(filter(str.isprintable, number))[:100]
            verdict = await self._link.order(f"route/{name}", "set", route_setting.WHO, reason=why)
            if verdict.accepted:
                self._setter.granted(train)
            else:
                self._setter.refused(train, name, verdict.reason)
        self._holdups.take(self._setter.hindered.values(), time.time())


def sighted(timetable: Timetable, sighting: Sighting) -> dict[str, tuple[Actual, ...]]:
    """The actual times of the train that was seen, if the plan has it come there."""
    at_s = round(sighting.at_utc_s - timetable.start_utc_s)
    if (key := timetable.described(sighting.description, at_s)) is None:
        return {}
    way = way_of(timetable.runs[key])
    left = timetable.progress(key, way) // 2
    if sighting.station not in way[left:]:
        return {}
    actual = Actual(sighting.station, way[:left].count(sighting.station), sighting.event, at_s)
    return {key: timetable.with_actuals(key, [actual])}
