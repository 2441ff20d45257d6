"""A recorded shift at the terminus, with the pictures that were live during it."""

import asyncio
import sqlite3
from contextlib import closing
from dataclasses import astuple

from gateway.control.box import Control
from gateway.control.journal.entries import Entry, Kind
from gateway.control.socket.client import connect
from gateway.services.console.picture import picture_of
from gateway.services.plans.describer.berths import Describer
from gateway.services.plans.describer.diary import Diary
from gateway.simulation.stage import staged
from specs.site_file import parse_site
from statemachines.wiring.station.locks import Locks
from tests.support.box import until
from tests.support.sites.elm import QUICK_TERMINUS

NAMED_TERMINUS = (
    QUICK_TERMINUS.replace("name: Mill Lane", "name: Mühlenstraße 踏切")
    .replace("{name: Elm}", "{name: Évreux Town}")
    .replace("_release: 1 s", "_release: 2 s")
)


def execute(folder, statement, *values):
    with closing(sqlite3.connect(folder / "journal.db")) as store, store:
        return store.execute(statement, values).fetchall()


async def work_a_shift(folder):
    """Train 1A01 comes in by a route, another route is cancelled before it, and a link is cut.

    Returns the site's locks, and the pictures.
    """
    async with (
        staged(parse_site(NAMED_TERMINUS), free_ports=True) as stage,
        Control(stage.site, folder) as control,
        connect(folder) as client,
    ):
        locks, pictures, occupied = Locks(stage.site), [], {}
        contacts, describer = stage.world.contacts, Describer(locks, {})
        stage.world.contacts = lambda: contacts() | occupied

        def post(note):
            control.records.note(Entry(Kind.ACTION, *astuple(note)[:4]))
            return True

        diary = Diary(locks, describer.berths, post)

        def look():
            status = control.status()
            describer.follow(status.states, asyncio.get_running_loop().time())
            diary.follow(status)
            pictures.append(picture_of(locks, control.status(), describer.berths))
            return pictures[-1]

        async def give(subject, verb):
            verdict = await client.order(subject, verb, "user:signaller")
            assert verdict.accepted, verdict.reason

        def occupy(*sections):
            occupied.clear()
            occupied.update({stage.site.sections[name].clear: False for name in sections})

        await until(lambda: look().sections["neck"] == "clear" and not look().interlocking.locked)
        occupy("line")
        await until(lambda: look().machines["section/line"] == "occupied")
        describer.step("1A01", None, "line", 0)
        await give("route/E1-E3", "set")
        await until(lambda: look().interlocking.signals["E1"] != "red")
        await give("route/E1-E3", "cancel")
        await until(lambda: "route/E1-E3" in look().countdowns)
        await until(lambda: not look().interlocking.routes)
        await give("route/E1-E3", "set")
        await until(lambda: look().interlocking.signals["E1"] != "red")
        occupy("line", "neck")
        await until(lambda: look().sections["neck"] == "occupied")
        occupy("neck")
        await until(lambda: look().trains == {"neck": "1A01"})
        await give("mill-lane", "close")
        await until(lambda: any(alarm.name == "override" for alarm in look().alarms))
        await give("mill-lane/override", "acknowledge")
        await until(lambda: look().crossings["mill-lane"].lights == "red")
        stage.perform("cut/hut")
        await until(lambda: not look().links["hut"].up)
        await asyncio.sleep(0.05)
        look()
    return locks, pictures
