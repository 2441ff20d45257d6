"""Writes a plan as GTFS, or as the simple table."""

import csv
import io
import zipfile
from collections.abc import Iterable, Iterator
from itertools import pairwise

from specs.files.table_file import as_text
from specs.formats.timetables.plan import Plan, clock
from specs.formats.timetables.simple_table import COLUMNS

Cells = Iterable[str | int | float]


def as_gtfs(plan: Plan) -> bytes:
    lines = {
        one: n
        for n, one in enumerate(dict.fromkeys((t.line, t.mode) for t in plan.trains.values()), 1)
    }
    files: dict[str, tuple[str, Iterable[Cells]]] = {
        "agency": (
            "agency_name agency_url agency_timezone",
            [(plan.operator, plan.operator_url, plan.timezone)],
        ),
        "calendar_dates": ("service_id date exception_type", [("day", f"{plan.day:%Y%m%d}", 1)]),
        "routes": ("route_id route_short_name route_type", ((n, *one) for one, n in lines.items())),
        "stops": (
            "stop_id stop_name stop_lat stop_lon location_type parent_station platform_code",
            _stops(plan),
        ),
        "trips": (
            "route_id service_id trip_id trip_short_name trip_headsign",
            (
                (lines[t.line, t.mode], "day", key, t.number, t.destination)
                for key, t in plan.trains.items()
            ),
        ),
        "stop_times": (
            "trip_id arrival_time departure_time stop_id stop_sequence pickup_type drop_off_type",
            _stop_times(plan),
        ),
    }
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (columns, rows) in files.items():
            archive.writestr(f"{name}.txt", _csv(columns.split(), rows))
    return data.getvalue()


def as_simple_table(plan: Plan) -> bytes:
    """With a byte-order mark, which a spreadsheet needs to take it as UTF-8."""
    rows = (
        (
            *(key, call.station, clock(call.arrive_s), clock(call.depart_s), call.platform),
            *("yes" if call.stops else "no", train.number, train.line, train.destination),
        )
        for key, train in plan.trains.items()
        for call in train.calls
    )
    return _csv(COLUMNS, (map(as_text, row) for row in rows)).encode("utf-8-sig")


def _stops(plan: Plan) -> Iterator[Cells]:
    for key, station in plan.stations.items():
        place = (station.name, *(station.position or ("", "")))
        if key not in station.platforms.values():
            yield key, *place, 1, "", ""
        for platform, stop in station.platforms.items():
            yield stop, *place, 0, "" if stop == key else key, platform


def _stop_times(plan: Plan) -> Iterator[Cells]:
    for key, train in plan.trains.items():
        # An edit may have added a call, which has no number of its own.
        numbered = all(a.sequence < b.sequence for a, b in pairwise(train.calls))
        for place, call in enumerate(train.calls, 1):
            stops, passes = plan.stations[call.station].platforms, int(not call.stops)
            stop, sequence = (
                stops.get(call.platform) or min(stops.values()),
                call.sequence if numbered else place,
            )
            yield key, clock(call.arrive_s), clock(call.depart_s), stop, sequence, passes, passes


def _csv(columns: Iterable[str], rows: Iterable[Cells]) -> str:
    writer = csv.writer(text := io.StringIO())
    writer.writerow(columns)
    writer.writerows(rows)
    return text.getvalue()
