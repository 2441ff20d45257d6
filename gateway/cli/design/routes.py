"""`fumikiri routes`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.arguments import AsJson

if TYPE_CHECKING:
    from specs.formats.control_tables.reader import RouteTable

MOST_SHOWN = 200

command = typer.Typer(help="Check a control table, or make a site from it.", no_args_is_help=True)
TablePath = Annotated[Path, typer.Argument(metavar="TABLE", help="CSV or xlsx, a route to a row.")]


@command.command()
def check(table: TablePath, as_json: AsJson = False) -> None:
    """Report missing and one-sided conflicts, and other slips. Any gives status 1."""
    from specs.checks.control_table import review

    loaded = _read(table)
    found = review(loaded)
    if as_json:
        result = {
            "passed": not found.slips,
            "routes": len(loaded.routes),
            "conflicts": found.conflicts,
            "missing_conflicts": found.missing,
            "one_sided_conflicts": found.one_sided,
            "listed_only_conflicts": found.listed_only,
            "slips": [{"line": slip.line, "message": slip.message} for slip in found.slips],
        }
        print(json.dumps(result, ensure_ascii=False))
    else:
        for slip in found.slips[:MOST_SHOWN]:
            print(slip)
        cut_short = len(found.slips) > MOST_SHOWN
        more = f" (the first {MOST_SHOWN} are shown; --json has all)" if cut_short else ""
        print(
            f"Routes: {len(loaded.routes)}. Conflicting pairs: {found.conflicts} derived, and "
            f"{len(found.listed_only)} more listed. Slips: {len(found.slips)}{more}."
        )
    raise typer.Exit(1 if found.slips else 0)


@command.command()
def site(table: TablePath) -> None:
    """Print a site file for it, with channels allotted, ready for `verify` and `simulate`."""
    from specs.checks.control_table import review
    from specs.formats.control_tables.site_writer import site_text
    from specs.track.route_sections import safe_reading

    loaded = _read(table)
    if slips := review(loaded).slips:
        _note(
            table,
            f"`routes check` finds slips ({len(slips)}); derived conflicts hold all the same",
        )
    for name in dict.fromkeys(one.points for r in loaded.routes.values() for one in r.settings):
        sections = ", ".join(safe_reading(loaded.routes, name))
        _note(table, f"it does not say where points {name} lie; the safe reading is {sections}")
    print(site_text(loaded), end="")


def _read(table: Path) -> "RouteTable":
    from specs.formats.control_tables.reader import read_route_table

    loaded = read_route_table(table)
    if loaded.unread:
        _note(table, f"these columns are not read: {', '.join(loaded.unread)}")
    return loaded


def _note(table: Path, text: str) -> None:
    print(f"{table}: note: {text}", file=sys.stderr)
