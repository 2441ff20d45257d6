"""`fumikiri plan`."""

import json
import time
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.administer.stores import opened
from gateway.cli.arguments import AsJson, StateFolder
from gateway.cli.live import operator
from gateway.cli.output import write_file

command = typer.Typer(help="Import and export the day's plan of trains.", no_args_is_help=True)
_TABLES = (".csv", ".tsv", ".txt", ".xlsx")


@command.command("import")
def import_plan(
    feed: Annotated[Path, typer.Argument(help="A GTFS zip or folder, or a CSV or xlsx table.")],
    day: Annotated[datetime, typer.Option("--date", formats=["%Y-%m-%d"], metavar="YYYY-MM-DD")],
    state: StateFolder,
    timezone: Annotated[str, typer.Option(help="For a table. A feed gives its own.")] = "UTC",
    as_json: AsJson = False,
) -> None:
    """Take one service day's trains as the plan, in place of any that is stored."""
    from gateway.services.plans.store import Plans
    from specs.formats.timetables.gtfs import read_gtfs
    from specs.formats.timetables.plan import check_timezone
    from specs.formats.timetables.simple_table import read_simple_table

    try:
        check_timezone(timezone)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--timezone") from None
    if feed.suffix.lower() in _TABLES:
        plan = read_simple_table(feed, day.date(), timezone)
    else:
        plan = read_gtfs(feed, day.date())
    with opened(Plans, state, create=True) as store:
        version = store.put(plan, operator(), time.time())
    counts = {"trains": len(plan.trains), "calls": plan.call_count, "stations": len(plan.stations)}
    if as_json:
        print(json.dumps({**counts, "version": version, "timezone": plan.timezone}))
        return
    first = plan.moment(min(train.calls[0].depart_s for train in plan.trains.values()))
    last = plan.moment(max(train.calls[-1].arrive_s for train in plan.trains.values()))
    print(f"Plan version {version}: " + ", ".join(f"{n} {what}" for what, n in counts.items()))
    print(f"From {first:%Y-%m-%d %H:%M %Z} to {last:%Y-%m-%d %H:%M %Z}")


@command.command("export")
def export_plan(
    file: Annotated[Path, typer.Argument(help="NAME.zip for GTFS, or NAME.csv for a table.")],
    state: StateFolder,
) -> None:
    """Write the plan out."""
    from gateway.services.plans.store import Plans
    from specs.formats.timetables.export import as_gtfs, as_simple_table
    from specs.site.plans import Planning

    if not (writer := {".zip": as_gtfs, ".csv": as_simple_table}.get(file.suffix.lower())):
        raise typer.BadParameter("end the name in .zip for GTFS, or in .csv", param_hint="FILE")
    with opened(Plans, state) as store:
        write_file(file, writer(store.desk(Planning()).timetable.plan))
