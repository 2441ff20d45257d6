"""Reads a plan from a table with a row for each call."""

import unicodedata
from collections import defaultdict
from datetime import date
from pathlib import Path

from specs.errors import InputError
from specs.files.table_file import Record, as_typed, read_table
from specs.formats.timetables.plan import (
    MOST_TRAINS,
    Call,
    Plan,
    Station,
    Train,
    first_fault,
    seconds_of,
)

COLUMNS = {
    "train": ("train id",),
    "station": ("stop",),
    "arrival": ("arrive", "arr", "arrival time"),
    "departure": ("depart", "dep", "departure time"),
    "platform": ("track",),
    "stops": (),
    "number": ("train number",),
    "line": (),
    "destination": (),
}
_WORDS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def read_simple_table(path: Path, day: date, timezone: str) -> Plan:
    rows = defaultdict[str, list[Record]](list)
    spellings: dict[str, str] = {}
    table = read_table(path, COLUMNS, ("train", "station", "arrival", "departure"))
    for row in table.rows:
        record = Record(path, row.line, {key: as_typed(text) for key, text in row.cells.items()})
        rows[record["train"]].append(record)
        # Two spellings would be two stations, and their trains would never be seen to meet.
        station = record["station"]
        folded = unicodedata.normalize("NFKC", station).casefold().rstrip(".")
        if (first_seen := spellings.setdefault(folded, station)) != station:
            raise record.fault(f"{station} is spelt {first_seen} earlier; use one spelling")
    if not 0 < len(rows) <= MOST_TRAINS:
        raise InputError.at(
            path, table.line, f"it has {len(rows)} trains, and may have 1 to {MOST_TRAINS}"
        )
    stations, trains = dict[str, Station](), {}
    for key, records in rows.items():
        calls = tuple(_call(record, place) for place, record in enumerate(records, 1))
        if fault := first_fault(calls):
            raise records[fault[0]].fault(f"train {key}: {fault[1]}")
        for call in calls:
            platforms = stations.setdefault(call.station, Station(call.station)).platforms
            platforms[call.platform] = f"{call.station}/{call.platform}"
        first = records[0]
        trains[key] = Train(
            first.get("number") or key, calls, first.get("line"), first.get("destination")
        )
    return Plan(day, timezone, dict(sorted(stations.items())), trains)


def _call(record: Record, sequence: int) -> Call:
    times = [record.read(c, seconds_of) for c in ("arrival", "departure") if record.get(c)]
    if not times:
        raise record.fault("a call needs an arrival, a departure or both")
    if (stops := _WORDS.get(record.get("stops").lower() or "yes")) is None:
        raise record.fault("`stops` is yes or no")
    return Call(record["station"], times[0], times[-1], record.get("platform"), stops, sequence)
