"""The official plan. Each change makes a new version, whole or not at all."""

from dataclasses import replace

from pydantic import TypeAdapter

from gateway.store import Store, UnknownError
from specs.timetable.plan import Plan, Train

_PLAN, _TRAIN = TypeAdapter(Plan), TypeAdapter(Train)


class Plans(Store):
    FILE = "plans.db"
    VERSION = 1
    SCHEMA = """
    CREATE TABLE plan (version INTEGER PRIMARY KEY AUTOINCREMENT, json TEXT NOT NULL);
    CREATE TABLE trains (id TEXT PRIMARY KEY, json TEXT NOT NULL);
    """
    IF_LOST = "the plan must be imported again"

    def put(self, plan: Plan, who: str) -> int:
        """Replaces the plan, and returns its version."""
        detail = f"{plan.day}: {len(plan.trains)} trains, {plan.call_count} calls"
        heading = _PLAN.dump_json(replace(plan, trains={})).decode()
        with self._change("plan", "imported", detail, who):
            self._store.execute("DELETE FROM plan")
            self._store.execute("DELETE FROM trains")
            rows = ((key, _TRAIN.dump_json(train).decode()) for key, train in plan.trains.items())
            self._store.executemany("INSERT INTO trains VALUES (?, ?)", rows)
            added = self._store.execute("INSERT INTO plan (json) VALUES (?)", (heading,))
        return added.lastrowid or 0

    def plan(self) -> Plan:
        with self._store:
            self._store.execute("BEGIN")  # Both tables as of one moment.
            heading = self._store.execute("SELECT json FROM plan").fetchone()
            rows = self._store.execute("SELECT id, json FROM trains ORDER BY rowid").fetchall()
        if heading is None:
            raise UnknownError("there is no plan yet; start with `fumikiri plan import`")
        trains = {key: _TRAIN.validate_json(text) for key, text in rows}
        return replace(_PLAN.validate_json(heading[0]), trains=trains)

    def _read_through(self) -> None:
        if self._store.execute("SELECT 1 FROM plan").fetchone():
            self.plan()
