"""The line, its trains and its parties. On a site with no `line`, each request gets 404."""

import asyncio
import secrets
import time
from typing import Annotated

from fastapi import APIRouter, Depends
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import Field

from gateway.base.accounts.access import Operator, Viewer, Worker, unauthorised
from gateway.base.control_link import ControlLink
from gateway.base.errors import RefusedError, UnknownError
from gateway.base.http.limits import RateLimit
from gateway.base.http.message import Message
from gateway.base.phone.fix import SatelliteFix
from gateway.control.socket.protocol import Note
from gateway.services.workers.party import Party
from gateway.services.workers.service import WorkerService
from gateway.services.workers.views import Briefing, LineView, MovementView, PartyView
from gateway.services.workers.watch import Cause
from gateway.services.workers.worksite import Worksite

_KEY = HTTPBearer(scheme_name="party", description="From starting work.", auto_error=False)
_REFUSALS: dict[Cause, str] = {
    "no-position": "the position is too old",
    "poor-position": "the position is too rough",
    "off-line": "the position is not on that track",
    "short-approach": "the line's blocks cannot give the full warning here",
}


class Whereabouts(Message):
    tracks: list[str] = Field(min_length=1, max_length=32)
    """The party's own, and then any others that it wants to be warned for."""
    fix: SatelliteFix


class Start(Whereabouts):
    name: str = Field(min_length=1, max_length=60)
    key: str | None = Field(None, pattern=r"^[A-Za-z0-9_-]{43,128}$")
    """A random one of the page's own making. With it, a repeat gives the same party."""


class Survey(Message):
    refusal: Cause | None = None
    post_m: float | None = None
    trigger_blocks: list[str] = Field(default_factory=list)


class Started(Message):
    id: str
    key: str


class PartyReport(Message):
    fix: SatelliteFix | None = None
    """Send it when asked. Unless `paced`, send it after moving too."""
    paced: bool = False
    """The receiver rests until `fix_due_in_s`, so the party may walk meanwhile unseen."""
    has_position: bool = True
    showing: bool = True
    """False while the page is hidden, or cannot make a sound."""
    acknowledged: bool = False
    alarmed_for: int | None = None
    """The id of a train whose `alarm_in_s` has run out on the page."""
    battery: float | None = Field(None, ge=0, le=1)


def worker_api(found: WorkerService | None, link: ControlLink) -> APIRouter:
    router, reports = APIRouter(tags=["workers"]), RateLimit("reports", 50, 5)
    # An allowance of their own, which the reports of many open tabs cannot use up.
    answers, starting = RateLimit("answers", 50, 5), asyncio.Lock()

    def service() -> WorkerService:
        if found is None:
            raise UnknownError("this site has no `line`")
        return found

    async def holder(key: Annotated[HTTPAuthorizationCredentials | None, Depends(_KEY)]) -> Party:
        if party := key and found and found.holding(key.credentials):
            return party
        raise unauthorised("this party is not at work")

    Asking = Annotated[Party, Depends(holder)]

    def look(given: Whereabouts) -> Worksite | Cause:
        (watch := service().watch).require_tracks(given.tracks)
        if given.fix.age_s > watch.rules.silence_s:
            return "no-position"
        site = watch.survey(given.fix, given.fix.accuracy_m, given.tracks)
        return "short-approach" if isinstance(site, Worksite) and not site.covered else site

    @router.get("/line")
    async def show_line(_: Viewer) -> LineView:
        return LineView.of(service().watch)

    @router.get("/line/trains")
    async def list_trains(_: Viewer) -> list[MovementView]:
        watch = service().watch
        return [MovementView.of(watch, train) for train in watch.traffic.trains.values()]

    @router.delete("/line/trains/{train}", status_code=204)
    async def forget_train(train: int, caller: Operator) -> None:
        """Says that it is not there. This ends any alarm for it."""
        gone = service().watch.traffic.forget(train)
        link.post(Note(f"block/{gone.head.name}", "declared empty", gone.number, caller.who))

    @router.post("/line/survey")
    async def survey(given: Whereabouts, _: Worker) -> Survey:
        """Whether a party could be warned there."""
        if isinstance(site := look(given), str):
            return Survey(refusal=site)
        blocks = site.trigger_blocks(given.tracks[0])
        return Survey(post_m=(site.low_m + site.high_m) / 2, trigger_blocks=blocks)

    @router.get("/parties")
    async def list_parties(_: Viewer) -> list[PartyView]:
        return [PartyView.of(party) for party in service().crews.parties.values()]

    @router.post("/parties", status_code=201)
    async def start_work(given: Start, caller: Worker) -> Started:
        async with starting:  # Repeats that were held up on the way arrive together.
            if given.key and (party := service().holding(given.key)):
                if (party.name, party.tracks) != (given.name, given.tracks):
                    raise RefusedError("another party has that key")
                return Started(id=party.id, key=given.key)
            if isinstance(site := look(given), str):
                raise RefusedError(_REFUSALS[site])
            key = given.key or secrets.token_urlsafe(32)
            party = await service().start(given.name, given.tracks, site, key, caller.who)
        party.report(now_s := time.monotonic())
        party.fix(given.fix, given.fix.accuracy_m, now_s - given.fix.age_s)
        return Started(id=party.id, key=key)

    @router.delete("/parties/{party}", status_code=204)
    async def sign_party_off(party: str, caller: Operator) -> None:
        if party not in service().crews.parties:
            raise UnknownError("that party is not at work")
        await service().end(service().crews.parties[party], caller.who)

    @router.post("/party/report")
    async def report(given: PartyReport, party: Asking) -> Briefing:
        """Send this once a second. With no answer for `silence_s`, leave the track."""
        (answers if given.acknowledged else reports).take(party.id)
        now_s, party.battery = time.monotonic(), given.battery
        old = given.fix and given.fix.age_s > party.watch.rules.silence_s
        if (fix := given.fix) and not old:  # A stale one could move it away from its train.
            party.fix(fix, fix.accuracy_m, now_s - fix.age_s)
        party.report(now_s, given.showing, given.has_position and not old, given.paced)
        service().update(party, given.acknowledged, given.alarmed_for)
        return service().crews.briefing(party, party.updated_s)

    @router.delete("/party", status_code=204)
    async def end_work(party: Asking) -> None:
        await service().end(party, f"party/{party.id}")

    return router
