"""The tables of `plans.db`, and how those of an earlier release become them."""

# Days with the same trains share the rows of `imported`, which `days.trains` names.
_DAYS = """
CREATE TABLE days (
    day TEXT PRIMARY KEY, edition INTEGER NOT NULL, trains INTEGER NOT NULL,
    first_s INTEGER NOT NULL, last_s INTEGER NOT NULL, alone INTEGER NOT NULL, json TEXT NOT NULL
);
CREATE TABLE imported (trains INTEGER, id TEXT, json TEXT NOT NULL, PRIMARY KEY (trains, id));
CREATE TABLE changed (day TEXT, id TEXT, json TEXT NOT NULL, PRIMARY KEY (day, id));
CREATE TABLE actuals (day TEXT, id TEXT, json TEXT NOT NULL, PRIMARY KEY (day, id));
CREATE TABLE reports (day TEXT, id TEXT, json TEXT NOT NULL, PRIMARY KEY (day, id));
CREATE TABLE drafts (day TEXT, id TEXT, json TEXT NOT NULL, PRIMARY KEY (day, id));
CREATE TABLE history (version INTEGER PRIMARY KEY, day TEXT NOT NULL, json TEXT NOT NULL);
CREATE INDEX history_of_day ON history (day, version);
"""
SCHEMA = f"{_DAYS} CREATE TABLE line (id INTEGER PRIMARY KEY, json TEXT NOT NULL);"

_OLD = ("imported", "changed", "actuals", "drafts", "history")
_ITS_DAY = "json_extract(plan.json, '$.day')"


def _copied(table: str, key: str) -> str:
    rows = f"SELECT {key}, id, old.json FROM plan, old_{table} AS old ORDER BY old.rowid"
    return f"INSERT INTO {table} {rows};"


def _bound(extreme: str, path: str) -> str:
    trains = "SELECT json FROM old_imported UNION ALL SELECT json FROM old_changed"
    return f"(SELECT coalesce({extreme}(json_extract(json, '{path}')), 0) FROM ({trains}))"


# The history of earlier days was kept, and each import's entry begins "Import YYYY-MM-DD".
FROM_ONE_DAY = f"""
{" ".join(f"ALTER TABLE {table} RENAME TO old_{table};" for table in _OLD)}
{_DAYS}
INSERT INTO days SELECT {_ITS_DAY}, edition, edition,
    {_bound("min", "$.calls[0].arrive_s")}, {_bound("max", "$.calls[#-1].depart_s")}, 1, json
    FROM plan;
{_copied("imported", "edition")}
{" ".join(_copied(table, _ITS_DAY) for table in ("changed", "actuals", "drafts"))}
INSERT INTO history SELECT version, coalesce((
    SELECT substr(json_extract(earlier.json, '$.edits[0]'), 8, 10) FROM old_history AS earlier
    WHERE earlier.version <= old.version
        AND json_extract(earlier.json, '$.edits[0]') GLOB 'Import *'
    ORDER BY earlier.version DESC LIMIT 1
), ''), json FROM old_history AS old;
DROP TABLE plan;
{" ".join(f"DROP TABLE old_{table};" for table in _OLD)}
"""
