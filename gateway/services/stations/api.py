"""Commands to routes, points, blocks and stations. Each goes through the same locking."""

from collections.abc import Collection
from typing import Literal

from fastapi import APIRouter, HTTPException
from pydantic import Field

from gateway.base.accounts.access import Operator, Viewer
from gateway.base.accounts.roles import Caller
from gateway.base.commands import Accepted, Reasoned, give
from gateway.base.control_link import ControlLink
from gateway.base.errors import RefusedError, UnknownError
from gateway.base.http.message import Message
from gateway.base.http.problems import Unconfirmed
from gateway.services.stations.any_command import command_api
from specs.site.station import RouteKind
from statemachines.wiring.station.locks import Locks

Blocking = Literal["block", "unblock"]


class RouteRecord(Message):
    name: str
    station: str
    entry: str
    exit: str
    kind: RouteKind
    sections: list[str]
    points: list[str]
    """With those of its overlap and flank."""
    overlap_points: list[str] = Field(default_factory=list)
    """Those of `points` that lie in its overlap."""
    joins: list[str] = Field(default_factory=list)
    """For a joined route, the routes that it sets."""


def station_api(locks: Locks, link: ControlLink) -> APIRouter:
    router, site = APIRouter(tags=["stations"]), locks.site
    joined = site.layout.join if site.layout else {}
    router.include_router(command_api(site, link))

    async def to(
        kind: str,
        known: Collection[str],
        name: str,
        verb: str,
        caller: Caller,
        given: Reasoned | None,
    ) -> Accepted:
        if name not in known:
            raise UnknownError(f"the interlocking has no {kind} '{name[:64]}'")
        return await give(link, f"{kind}/{name}", verb, caller, given)

    async def to_each(
        parts: tuple[str, ...], verb: str, caller: Caller, given: Reasoned | None
    ) -> Accepted:
        """Setting goes from the far end, so no driver sees a signal that may have to go back."""
        done, refusals = [], []
        for part in parts[::-1] if verb == "set" else parts:
            try:
                await to("route", locks.routes, part, verb, caller, given)
                done.append(part)
            except HTTPException as refusal:
                refusals.append(f"{part}: {refusal.detail}")
                if verb == "set":
                    stay = f"; these stay set: {', '.join(done[::-1])}" if done else ""
                    raise HTTPException(409, refusals[0] + stay) from None
        if not done:
            raise HTTPException(409, refusals[0])
        return Accepted(remark="; ".join(refusals))

    @router.get("/routes")
    async def list_routes(_: Viewer) -> list[RouteRecord]:
        return [
            RouteRecord(
                name=name,
                station=key,
                entry=route.entry,
                exit=route.exit,
                kind=route.kind,
                sections=list(route.sections),
                points=list(map(str, route.settings)),
                overlap_points=[str(one) for one in route.settings if one in route.overlap],
            )
            for key, station in site.stations.items()
            for name, route in station.routes.items()
        ] + [
            RouteRecord(
                name=name,
                station=site.route_stations[parts[0]],
                entry=locks.routes[parts[0]].entry,
                exit=locks.routes[parts[-1]].exit,
                kind=locks.routes[parts[-1]].kind,
                sections=[section for part in parts for section in locks.routes[part].sections],
                points=list(dict.fromkeys(str(s) for p in parts for s in locks.routes[p].settings)),
                joins=list(parts),
            )
            for name, parts in joined.items()
        ]

    @router.post("/routes/{route}/{verb}")
    async def command_route(
        route: str,
        verb: Literal["set", "cancel", "release"],
        caller: Operator,
        given: Reasoned | None = None,
    ) -> Accepted:
        """`release` starts the timed emergency release of a route that a train has entered, and of
        each train that has vanished in its sections. A joined route passes the command to each of
        its parts."""
        if route in joined:
            return await to_each(joined[route], verb, caller, given)
        return await to("route", locks.routes, route, verb, caller, given)

    @router.post("/points/{points}/{verb}", responses={428: {"model": Unconfirmed}})
    async def command_points(
        points: str,
        verb: Literal["normal", "reverse", Blocking],
        caller: Operator,
        given: Reasoned | None = None,
    ) -> Accepted:
        return await to("points", site.points, points, verb, caller, given)

    @router.post("/signals/{signal}/{verb}", responses={428: {"model": Unconfirmed}})
    async def block_signal(
        signal: str, verb: Blocking, caller: Operator, given: Reasoned | None = None
    ) -> Accepted:
        return await to("signal", site.signals, signal, verb, caller, given)

    @router.post("/sections/{section}/release")
    async def release_section(
        section: str, caller: Operator, given: Reasoned | None = None
    ) -> Accepted:
        """Starts the timed emergency release of a section whose train has vanished."""
        return await to("section", locks.sections, section, "release", caller, given)

    @router.post("/sections/{section}/{verb}", responses={428: {"model": Unconfirmed}})
    async def block_section(
        section: str, verb: Blocking, caller: Operator, given: Reasoned | None = None
    ) -> Accepted:
        return await to("section", locks.sections, section, verb, caller, given)

    @router.post("/stations/{station}/{verb}")
    async def switch_control(
        station: str,
        verb: Literal["local", "central"],
        caller: Operator,
        given: Reasoned | None = None,
    ) -> Accepted:
        if station in site.stations and site.stations[station].key:
            raise RefusedError("this station's control is switched by its own key")
        return await to("station", site.stations, station, verb, caller, given)

    return router
