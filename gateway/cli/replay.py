"""`fumikiri replay`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

from gateway.cli.arguments import AsJson, SitePath, StateFolder

MOST_SHOWN = 20


def command(
    site: SitePath,
    state: StateFolder,
    last_run: Annotated[
        bool, typer.Option("--last-run", help="Only since the gateway last started.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Run the journal through the machines again. Any difference gives status 1."""
    from rich.console import Console
    from rich.progress import track

    from gateway.control.entries import Kind
    from gateway.control.journal_reader import Filter, read_journal
    from gateway.control.replay import replay
    from specs.site_file import load_site

    loaded = load_site(site)
    start = next(read_journal(state, Filter({Kind.START}), newest_first=True), None)
    records = read_journal(
        state, Filter(set(Kind), after_id=start.id - 1 if start and last_run else 0)
    )
    console = Console(stderr=True)
    quiet = not console.is_terminal
    result = replay(
        loaded, track(records, "Replaying", console=console, transient=True, disable=quiet)
    )
    matched = result.events > 0 and not result.differences
    if as_json:
        print(json.dumps({"matched": matched, **asdict(result)}, ensure_ascii=False))
        raise typer.Exit(0 if matched else 1)
    for difference in result.differences[:MOST_SHOWN]:
        print(f"entry {difference.id} at {difference.time} differs")
        print(f"  recorded: {difference.recorded}\n  replayed: {difference.replayed}")
    if result.other_site:
        print("Some of the journal was written under a different site file; see --last-run.")
    if result.skipped:
        print(f"{result.skipped} events were passed over for want of a known state to start from.")
    print(f"Events replayed: {result.events}. Differences: {len(result.differences)}.")
    raise typer.Exit(0 if matched else 1)
