"""Runs the plan. All work on it is done in turn, on the store's own thread."""

import sqlite3
import time
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import aclosing, asynccontextmanager, suppress
from datetime import date
from pathlib import Path
from typing import TypeVar

from gateway.base.background import in_background, repeatedly
from gateway.base.control_link import ControlLink
from gateway.base.errors import RefusedError, UnknownError
from gateway.base.http.feed import Feed
from gateway.base.store_thread import Keeper
from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Status
from gateway.services.plans import route_setting
from gateway.services.plans.board import Board, FeedView
from gateway.services.plans.days.shelf import Shelf
from gateway.services.plans.describer.berths import Describer, Sighting
from gateway.services.plans.describer.consist import numbers_in
from gateway.services.plans.drafts import handover
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.draft import Change
from gateway.services.plans.drafts.locks import Desk
from gateway.services.plans.outlook.holdups import Holdups
from gateway.services.plans.outlook.journeys import Journey, journey_of
from gateway.services.plans.outlook.outlook import Outlook
from gateway.services.plans.realtime.updates import Updates, read_updates
from gateway.services.plans.route_setting import RouteSetter
from gateway.services.plans.store import Line, Plans
from gateway.services.plans.timetable import Actual, Timetable, way_of
from statemachines.wiring.station.locks import Locks

UPKEEP_S = 0.5
PUSH_GAP_S = 0.02

Result = TypeVar("Result")


class PlanService:
    def __init__(
        self,
        locks: Locks,
        folder: Path,
        link: ControlLink,
        stopping: Callable[[], bool],
        clock: Callable[[], float] = time.time,
    ) -> None:
        self._keeper, self._link, self.clock = Keeper(Plans, folder), link, clock
        self._shelf = Shelf(self._keeper.store, locks.site.plan)
        self._kept = self._keeper.store.line()
        self.automatic = self._kept.automatic
        self.describer = Describer(locks, self._kept.berths, self._kept.trails)
        self._setter = RouteSetter(locks)
        self._holdups = Holdups()
        self._watched = {*locks.site.plan.berths.values(), *locks.site.platform_stations.values()}
        self._outlooks: dict[Day, Outlook] = {}
        self.feed = Feed("board", lambda: self.board().model_dump_json(), stopping, PUSH_GAP_S)
        self.ask = self._keeper.ask
        self._board, self._actuals = Board(), 0
        self._fed: FeedView | None = None
        link.on_status.append(self._follow)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        upkeep = repeatedly("keeping the plan, or setting its routes", self._keep_up, UPKEEP_S)
        async with aclosing(self._keeper), in_background(upkeep):
            yield

    def board(self) -> Board:
        own = {b: n for b, n in self.describer.berths.items() if "/" not in b}
        status, board = self._link.status, self._board
        live = {
            "now_s": self.clock() - board.start_utc_s if board.day else 0,
            "automatic": self.automatic,
            "berths": own if status else {},
            "holdups": self._holdups.standing if status and not status.trip else None,
            "feed": self._fed,
        }
        return board.model_copy(update=live)

    async def read(self, question: Callable[[Day], Result], when: date | None = None) -> Result:
        """With no date, of the running day."""
        return await self.in_turn(lambda s: question(s.day(when or s.running(self.clock()))))

    async def at_desk(
        self,
        desk: Desk,
        when: date | None,
        action: Callable[[Day, float], Change] | None,
        question: Callable[[Day], Result],
    ) -> Result:
        """Makes a change, if there is one, and then answers the question."""

        def work(shelf: Shelf) -> Result:
            day = shelf.day(when or self._day_of(desk))
            if adoption := handover.adopt(day, desk):
                shelf.store.keep(day, adoption)
            if action:
                shelf.store.keep(day, action(day, self.clock()))
                shelf.list_days()
            return question(day)

        return await self.in_turn(work)

    async def on_lock(self, desk: Desk, lock: str, action: Callable[[Day, float], Change]) -> None:
        """On the day that has the lock."""

        def day_of(shelf: Shelf) -> date:
            for day in (day for day in shelf if any(one.id == lock for one in day.locks())):
                return day.date
            return self._day_of(desk)

        await self.at_desk(desk, await self.in_turn(day_of), action, lambda _: None)

    def outlook(self, day: Day) -> Outlook:
        """As of this second. Call it only within `read`."""
        if day not in self._outlooks:
            self._outlooks = {
                one: self._outlooks[one] for one in self._outlooks.keys() & self._shelf
            }
            self._outlooks[day] = Outlook(day, set(map(day.timetable.station, self._watched)))
        now_s = int(self.clock() - day.timetable.start_utc_s)
        self._outlooks[day].advance(self._berths_of(day), now_s, self._actuals)
        return self._outlooks[day]

    async def journeys(self, numbers: Collection[str]) -> dict[str, Journey]:
        """Those that the plan knows, by train number."""

        def look_up(day: Day) -> dict[str, Journey]:
            late = self.outlook(day).late
            found = {one: journey_of(day.timetable, late, one, self.clock()) for one in numbers}
            return {number: journey for number, journey in found.items() if journey}

        try:
            return await self.read(look_up)
        except RefusedError:  # There is no plan.
            return {}

    async def take_updates(self, data: bytes) -> Updates:
        def timetable_of(when: date | None, at_utc_s: float) -> Timetable | None:
            with suppress(UnknownError):
                return self._shelf.day(when or self._shelf.running(at_utc_s)).timetable
            return None

        def take(shelf: Shelf) -> Updates:
            shelf.running(self.clock())  # Refuses if there is no plan.
            updates = read_updates(timetable_of, data, self.clock())
            for when, news in updates.days.items():
                shelf.store.keep_actuals(shelf.day(when), news.actuals, news.reports)
                self._actuals += 1
            return updates

        updates = await self.in_turn(take)
        self._fed = FeedView.of(updates, self.clock(), self._fed)
        self.feed.changed()
        return updates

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

    async def in_turn(self, work: Callable[[Shelf], Result]) -> Result:
        def caught_up(_: Plans) -> Result:
            try:
                self._shelf.catch_up(self.clock())
                if running := self._shelf.calendar.running(self.clock()):
                    self._shelf.day(running)
                return work(self._shelf)
            finally:
                self._board = Board.of(self._shelf, self.clock(), self._actuals)

        before = self._board
        try:
            return await self.ask(caught_up)
        finally:
            if self._board != before:
                self.feed.changed()

    def _day_of(self, desk: Desk) -> date:
        """For a caller that names none. Work in hand is not left behind as the day changes."""
        shelf, now_utc_s = self._shelf, self.clock()
        running = shelf.running(now_utc_s)
        earlier = (day for day in shelf.calendar.neighbours(running) if day < running)
        in_hand = (d for d in (running, *earlier) if shelf.day(d).at_work(desk, now_utc_s))
        return next(in_hand, running)

    def _berths_of(self, day: Day) -> dict[str, str]:
        """A number on the line now says nothing of next week's train of that number."""
        berths, now_utc_s = dict(self.describer.berths), self.clock()
        running = self._shelf.day(self._shelf.running(now_utc_s)).timetable
        if running is day.timetable:
            return berths

        def is_its(number: str) -> bool:
            key = running.described(number, now_utc_s - running.start_utc_s)
            return key is not None and running.origin(key)[0] == day.date

        return {berth: n for berth, n in berths.items() if any(map(is_its, numbers_in(n)))}

    def _follow(self, status: Status | None) -> None:
        self.describer.follow(status.states if status and not status.trip else {}, self.clock())

    async def _keep_up(self) -> None:
        with suppress(RefusedError, ControlUnreachableError):
            await self.keep_line()
            await self._set_routes()
        await self._keeper.post_waiting(self._link.post)

    async def _keep_sightings(self) -> None:
        sightings, self.describer.sightings = self.describer.sightings, []

        def note(shelf: Shelf) -> None:
            for sighting in sightings:
                timetable = shelf.day(shelf.running(sighting.at_utc_s)).timetable
                at_s = sighting.at_utc_s - timetable.start_utc_s
                if key := timetable.described(sighting.description, at_s):
                    when, own = timetable.origin(key)
                    home = shelf.day(when)
                    if actuals := sighted(home.timetable, sighting, own):
                        shelf.store.keep_actuals(home, actuals)
                        self._actuals += 1

        try:
            await self.in_turn(note)
        except sqlite3.Error:
            self.describer.sightings[:0] = sightings
            raise

    async def _set_routes(self) -> None:
        status, (berths, leaving) = self._link.status, self.describer.for_routing(self.clock())
        if not (self.automatic and status) or status.trip:
            self._holdups.take([], self.clock())
            return
        if self.describer.sightings:
            return

        def wanted(day: Day) -> list[tuple[str, str, str]]:
            now_s = self.clock() - day.timetable.start_utc_s
            found = self._setter.wanted(day.timetable, berths, status.states, now_s, leaving)
            return [(name, key, day.timetable.plan.trains[key].number) for name, key in found]

        for name, train, number in await self.read(wanted):
            why = "for train " + "".join(filter(str.isprintable, number))[:100]
            verdict = await self._link.order(f"route/{name}", "set", route_setting.WHO, reason=why)
            if verdict.accepted:
                self._setter.granted(train)
            else:
                self._setter.refused(train, name, verdict.reason)
        self._holdups.take(self._setter.hindered.values(), self.clock())


def sighted(
    timetable: Timetable, sighting: Sighting, key: str | None = None
) -> dict[str, tuple[Actual, ...]]:
    """The actual times of the train that was seen, if the plan has it come there."""
    at_s = round(sighting.at_utc_s - timetable.start_utc_s)
    if (key := key or timetable.described(sighting.description, at_s)) is None:
        return {}
    way, station = way_of(timetable.runs[key]), timetable.station(sighting.station)
    left = timetable.progress(key, way) // 2
    if station not in way[left:]:
        return {}
    actual = Actual(station, way[:left].count(station), sighting.event, at_s)
    return {key: timetable.with_actuals(key, [actual])}
