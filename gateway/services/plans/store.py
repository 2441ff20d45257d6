"""Each day's plan with its history, drafts and locks. A change is stored whole or not at all."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import ClassVar

from pydantic import TypeAdapter

from gateway.base.errors import RefusedError, UnknownError
from gateway.base.store import Store
from gateway.control.socket.protocol import Note
from gateway.services.plans.days import schema
from gateway.services.plans.days.calendar import Calendar, Listed
from gateway.services.plans.describer.followed import Trail
from gateway.services.plans.drafts.day import Day
from gateway.services.plans.drafts.draft import Change, Commit, Draft
from gateway.services.plans.timetable import Actual, Report, Timetable
from specs.formats.timetables.plan import Plan, Train
from specs.site.plans import Planning


@dataclass(frozen=True)
class Line:
    """What the describer and route setting must have after a restart."""

    berths: dict[str, str] = field(default_factory=dict)
    automatic: bool = True
    trails: dict[str, Trail] = field(default_factory=dict)
    """By berth. A train that has none is in its berth alone."""


_PLAN, _DRAFT, _COMMIT, _LINE = (
    TypeAdapter(Plan),
    TypeAdapter(Draft),
    TypeAdapter(Commit),
    TypeAdapter(Line),
)
_TRAIN: TypeAdapter[Train | None] = TypeAdapter(Train | None)
_ACTUALS, _REPORT = TypeAdapter(tuple[Actual, ...]), TypeAdapter(Report)


class Plans(Store):
    """Versions are numbered through all the days, so no two plans ever have the same one."""

    FILE = "plans.db"
    SCHEMA = schema.SCHEMA
    MIGRATIONS: ClassVar[Mapping[int, str]] = {1: schema.FROM_ONE_DAY}
    IF_LOST = "the plan must be imported again"

    def put(self, plan: Plan, who: str, now_s: float) -> int:
        return self.put_days([plan], who, now_s)[0]

    def put_days(self, plans: Sequence[Plan], who: str, now_s: float) -> list[int]:
        """Replaces those days' plans, and returns their versions. Drafts and history are kept."""
        # Before the store is locked, as a running gateway must wait for that.
        alike = {id(plan.trains): plan.trains for plan in plans}
        rows = {n: {k: _TRAIN.dump_json(t) for k, t in some.items()} for n, some in alike.items()}
        stored, versions = dict[int, int](), []
        with self._store:
            self._store.execute("BEGIN IMMEDIATE")
            for plan in plans:
                detail = f"{plan.day}: {len(plan.trains)} trains, {plan.call_count} calls"
                versions.append(version := self._clear(plan.day, f"Import {detail}", who, now_s))
                if (trains := stored.setdefault(id(plan.trains), version)) == version:
                    self._replace("imported", trains, rows[id(plan.trains)])
                heading = _PLAN.dump_json(replace(plan, trains={})).decode()
                row = str(plan.day), version, trains, *_bounds(plan.trains.values())
                self._store.execute(
                    "INSERT INTO days VALUES (?, ?, ?, ?, ?, ?, ?)",
                    (*row, len(plans) == 1, heading),
                )
                self._add_note(Note("plan", "imported", detail, who))
            self._drop_unused()
        return versions

    def remove(self, days: Iterable[date], who: str, now_s: float) -> None:
        """With their drafts. The history is kept."""
        with self._store:
            self._store.execute("BEGIN IMMEDIATE")
            for day in days:
                self._clear(day, f"Remove {day}", who, now_s)
                self._store.execute("DELETE FROM drafts WHERE day = ?", (str(day),))
                self._add_note(Note("plan", "removed", str(day), who))
            self._drop_unused()

    def newest(self) -> int:
        """The latest version of any day."""
        return self._store.execute("SELECT max(version) FROM history").fetchone()[0] or 0

    def listed(self) -> list[Listed]:
        rows = self._store.execute(
            "SELECT day, json_extract(json, '$.timezone'), edition,"
            " (SELECT max(version) FROM history WHERE history.day = days.day),"
            " first_s, last_s, alone FROM days ORDER BY day"
        )
        return [Listed(date.fromisoformat(row[0]), *row[1:]) for row in rows]

    def commits_on(self, day: date) -> int:
        """Since it was imported."""
        query = (
            "SELECT count(*) FROM history JOIN days USING (day) WHERE day = ? AND version > edition"
        )
        return int(self._store.execute(query, (str(day),)).fetchone()[0])

    def locked_days(self) -> list[date]:
        rows = self._store.execute(
            "SELECT DISTINCT day FROM drafts, json_each(drafts.json, '$.locks')"
            " WHERE json_extract(value, '$.deadline_s') IS NOT NULL"
        )
        return [date.fromisoformat(day) for (day,) in rows]

    def day(self, rules: Planning, when: date | None = None) -> Day:
        """With no date, the running day."""
        with self._store:
            self._store.execute("BEGIN")  # Every table as of one moment.
            calendar = Calendar(self.listed(), rules.patience_s)
            when = when or calendar.running(time.time())
            query = "SELECT edition, trains, json FROM days WHERE day = ?"
            if not (row := self._store.execute(query, (key := str(when),)).fetchone()):
                raise UnknownError(calendar.lacking(when))
            edition, shared, heading = row
            imported = self._rows("imported", shared, "trains")
            changed, actuals, reports, drafts = (
                self._rows(table, key) for table in ("changed", "actuals", "reports", "drafts")
            )
            query = "SELECT json FROM history WHERE day = ? AND version >= ? ORDER BY version"
            commits = self._store.execute(query, (key, edition)).fetchall()
        history = [_COMMIT.validate_json(text) for (text,) in commits]
        trains = {key: train for key, text in imported if (train := _TRAIN.validate_json(text))}
        plan = replace(_PLAN.validate_json(heading), trains=trains)
        timetable = Timetable(plan, {key: _TRAIN.validate_json(text) for key, text in changed})
        timetable.restrictions = [one for commit in history for one in commit.restrictions]
        timetable.hear(
            {key: _ACTUALS.validate_json(text) for key, text in actuals},
            {key: _REPORT.validate_json(text) for key, text in reports},
        )
        day = Day(timetable, rules, edition, history[-1].version)
        day.apply(Change({owner: _DRAFT.validate_json(text) for owner, text in drafts}, []))
        return day

    def keep(self, day: Day, change: Change) -> None:
        """Stores the change, and only then makes it."""
        key, drafts = str(day.date), change.drafts
        with self._store:
            self._require_current(day)
            self._replace("drafts", key, {k: _DRAFT.dump_json(d) for k, d in drafts.items() if d})
            gone = ((key, owner) for owner, draft in drafts.items() if not draft)
            self._store.executemany("DELETE FROM drafts WHERE day = ? AND id = ?", gone)
            if change.commit:
                commit = replace(change.commit, version=self.newest() + 1)
                self._commit(day.date, commit, change.trains)
                change = replace(change, commit=commit)
            for note in change.notes:
                self._add_note(note)
        day.apply(change)

    def keep_actuals(
        self,
        day: Day,
        actuals: Mapping[str, tuple[Actual, ...]],
        reports: Mapping[str, Report] | None = None,
    ) -> None:
        key, reports = str(day.date), reports or {}
        with self._store:
            self._require_current(day)
            self._replace("actuals", key, {k: _ACTUALS.dump_json(a) for k, a in actuals.items()})
            self._replace("reports", key, {k: _REPORT.dump_json(r) for k, r in reports.items()})
        day.timetable.hear(actuals, reports)

    def history(self, before: int, most: int, day: date | None = None) -> list[tuple[str, Commit]]:
        """The latest first, each with its day. With no day, those of every day."""
        rows = self._store.execute(
            f"SELECT day, json FROM history WHERE version < :before {'AND day = :day' * bool(day)}"
            " ORDER BY version DESC LIMIT :most",
            {"before": before, "day": str(day), "most": most},
        )
        return [(key, _COMMIT.validate_json(text)) for key, text in rows]

    def line(self) -> Line:
        row = self._store.execute("SELECT json FROM line").fetchone()
        return _LINE.validate_json(row[0]) if row else Line()

    def keep_line(self, line: Line) -> None:
        with self._store:
            self._store.execute(
                "REPLACE INTO line VALUES (1, ?)", (_LINE.dump_json(line).decode(),)
            )

    def _commit(self, day: date, commit: Commit, trains: Mapping[str, Train | None]) -> None:
        self._replace("changed", str(day), {k: _TRAIN.dump_json(t) for k, t in trains.items()})
        self._record(day, commit)
        query = "SELECT first_s, last_s FROM days WHERE day = ?"
        known = self._store.execute(query, (str(day),)).fetchone()
        ends = (span.until_s for one in commit.restrictions for span in one.spans)
        self._store.execute(
            "UPDATE days SET first_s = ?, last_s = ? WHERE day = ?",
            (*_bounds(filter(None, trains.values()), *known, *ends), str(day)),
        )
        detail = f"{day}: {'; '.join(commit.edits)}"
        self._add_note(Note("plan", f"version {commit.version} committed", detail, commit.who))

    def _clear(self, day: date, why: str, who: str, now_s: float) -> int:
        for table in ("days", "changed", "actuals", "reports"):
            self._store.execute(f"DELETE FROM {table} WHERE day = ?", (str(day),))
        self._record(day, Commit(version := self.newest() + 1, who, now_s, [why], [], []))
        return version

    def _drop_unused(self) -> None:
        self._store.execute("DELETE FROM imported WHERE trains NOT IN (SELECT trains FROM days)")

    def _require_current(self, day: Day) -> None:
        self._store.execute("BEGIN IMMEDIATE")
        query = "SELECT max(version) FROM history WHERE day = ?"
        if self._store.execute(query, (str(day.date),)).fetchone()[0] != day.version:
            raise RefusedError("another plan has just been imported; look again")

    def _record(self, day: date, commit: Commit) -> None:
        row = commit.version, str(day), _COMMIT.dump_json(commit).decode()
        self._store.execute("INSERT INTO history VALUES (?, ?, ?)", row)

    def _rows(self, table: str, key: str | int, column: str = "day") -> list[tuple[str, str]]:
        query = f"SELECT id, json FROM {table} WHERE {column} = ? ORDER BY rowid"
        return self._store.execute(query, (key,)).fetchall()

    def _replace(self, table: str, key: str | int, rows: Mapping[str, bytes]) -> None:
        texts = ((key, name, data.decode()) for name, data in rows.items())
        self._store.executemany(f"REPLACE INTO {table} VALUES (?, ?, ?)", texts)

    def _read_through(self) -> None:
        if self._store.execute("PRAGMA quick_check").fetchone()[0] != "ok":
            raise ValueError("its pages are damaged")
        self.line()


def _bounds(trains: Iterable[Train], *more_s: int) -> tuple[int, int]:
    ends = (s for one in trains for s in (one.calls[0].arrive_s, one.calls[-1].depart_s))
    times = [*ends, *more_s] or [0]
    return min(times), max(times)
