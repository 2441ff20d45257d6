"""`fumikiri journal`."""

import csv
import json
import sys
from collections.abc import Iterable
from datetime import UTC, datetime
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.arguments import AsJson, StateFolder

if TYPE_CHECKING:
    from gateway.control.journal.places import Places
    from gateway.control.journal.reader import Record


class Format(StrEnum):
    TEXT = "text"
    CSV = "csv"
    JSON = "json"


def _moment(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"'{text}' is not a time; write 2026-03-01T09:30:00Z") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


Moment = Annotated[
    datetime | None,
    typer.Option(parser=_moment, metavar="TIME", help="ISO 8601; UTC unless it has an offset."),
]


def command(
    state: StateFolder,
    kind: Annotated[
        list[str] | None,
        typer.Option(help="Such as input, command, transition, output or alarm. May be repeated."),
    ] = None,
    subject: Annotated[str, typer.Option(help="Part of a machine's or channel's name.")] = "",
    search: Annotated[
        str, typer.Option(help="Text anywhere in the entry, such as a train number.")
    ] = "",
    since: Moment = None,
    until: Moment = None,
    last: Annotated[int | None, typer.Option(min=1, help="Only the newest N that match.")] = None,
    style: Annotated[Format, typer.Option("--format")] = Format.TEXT,
    as_json: AsJson = False,
    site: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The site file, to show and search its crossings' and stations' names.",
        ),
    ] = None,
) -> None:
    """Show or export what happened, oldest first."""
    from gateway.control.journal.entries import Kind
    from gateway.control.journal.places import Places
    from gateway.control.journal.reader import READABLE_KINDS, Filter, read_journal
    from specs.site_file import load_site

    if unknown := set(kind or ()) - set(Kind):
        raise typer.BadParameter(
            f"there is no kind {', '.join(sorted(unknown))}; use {', '.join(Kind)}",
            param_hint="--kind",
        )
    kinds = set(map(Kind, kind)) if kind else READABLE_KINDS
    places = Places(load_site(site)) if site else None
    about = places.called(search) if places else None
    wanted = Filter(kinds, subject, search, since, until, about=about)
    records: Iterable[Record] = read_journal(state, wanted, newest_first=last is not None)
    if last is not None:
        records = reversed(list(islice(records, last)))
    if as_json or style is Format.JSON:
        _print_json(records, places)
    elif style is Format.CSV:
        _print_csv(records, places)
    else:
        for record in records:
            names = places.names_of(record.entry) if places else []
            print(record.time, record.entry.describe(names))


def _print_json(records: Iterable["Record"], places: "Places | None") -> None:
    before = "[\n"
    for record in records:
        names = {"names": places.names_of(record.entry)} if places else {}
        sys.stdout.write(before + json.dumps({**record.as_row(), **names}, ensure_ascii=False))
        before = ",\n"
    print("\n]" if before == ",\n" else "[]")


def _print_csv(records: Iterable["Record"], places: "Places | None") -> None:
    from gateway.control.journal.reader import COLUMNS
    from specs.files.table_file import as_text

    writer = csv.writer(sys.stdout)
    writer.writerow((*COLUMNS, "names") if places else COLUMNS)
    for record in records:
        names = ["; ".join(places.names_of(record.entry))] if places else []
        writer.writerow(as_text(str(cell)) for cell in (*record.as_row().values(), *names))
