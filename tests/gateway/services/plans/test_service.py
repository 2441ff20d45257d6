"""What the plan's service has stored when the process, or the disk, fails under it."""

import sqlite3
import time
from contextlib import closing, contextmanager

import pytest

from gateway.base.control_link import ControlLink
from gateway.demo.timetable import demo_plan
from gateway.services.plans.service import PlanService
from gateway.services.plans.store import Plans
from statemachines.wiring.station.locks import Locks
from tests.safety.physical.test_stations import example
from tests.support.processes import scene


@contextmanager
def just_left_alder(folder):
    """Yields the service, and a look at what is stored of that train."""
    site = example()[0]
    with closing(Plans(folder)) as store:
        store.put(demo_plan(site, time.time()), "test", time.time())
        service = PlanService(Locks(site), folder, ControlLink(folder), lambda: False)
        service.describer.step("E01", "A-1", "XY/0001", time.time())

        def stored():
            actuals = store.day(site.plan).timetable.actuals.get("E01", ())
            return [(one.station, one.event) for one in actuals], store.line().berths

        yield service, stored


def full(*_):
    raise sqlite3.OperationalError("database or disk is full")


@scene
async def test_a_departure_is_stored_before_the_berth_that_follows_it(tmp_path, monkeypatch):
    with just_left_alder(tmp_path) as (service, stored):
        monkeypatch.setattr(Plans, "keep_line", full)
        with pytest.raises(sqlite3.Error):
            await service.keep_line()
        assert stored() == ([("alder", "depart")], {})


@scene
async def test_a_departure_that_could_not_be_stored_is_tried_again(tmp_path, monkeypatch):
    with just_left_alder(tmp_path) as (service, stored):
        monkeypatch.setattr(Plans, "keep_actuals", full)
        with pytest.raises(sqlite3.Error):
            await service.keep_line()
        monkeypatch.undo()
        await service.keep_line()
        assert stored() == ([("alder", "depart")], {"XY/0001": "E01"})
