"""`fumikiri verify`"""

import json
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.arguments import AsJson, SitePath
from gateway.cli.output import native_warnings_hidden, write_file
from specs.errors import InputError

if TYPE_CHECKING:
    from safety.verification.verify import Counterexample, Verification

# One fault usually breaks many invariants. The shortest traces are the ones to read.
_MOST_TRACES_SHOWN = 3


def command(
    site: SitePath,
    aiger: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the model as binary AIGER, for another checker."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the results as one HTML page.")
    ] = None,
    traces: Annotated[
        Path, typer.Option(metavar="DIR", help="Where the scenario of each violation is saved.")
    ] = Path("violations"),
    limit_s: Annotated[
        float,
        typer.Option(
            "--time-limit", metavar="SECONDS", min=0, help="After this, the rest is undecided."
        ),
    ] = 600,
    as_json: AsJson = False,
) -> None:
    """Prove a site's invariants for every sequence of inputs, faults, timers and restarts."""
    from rich.console import Console

    from safety.verification.verify import site_as_aiger, verify
    from specs.site_file import load_site

    loaded = load_site(site)
    for output in (aiger, report):
        if output and output.exists() and output.samefile(site):
            raise InputError.at(output, None, "is the site file; name another file to write")
    if aiger:
        write_file(aiger, site_as_aiger(loaded))
    with Console(stderr=True).status("Proving") as status:
        found = verify(loaded, limit_s, lambda n, of: status.update(f"Proving part {n + 1}/{of}"))
    saved = _save_scenarios(found, traces)
    if as_json:
        print(json.dumps(_as_json(found, saved), ensure_ascii=False))
    else:
        _show(found, site, saved)
    if report:
        from safety.verification.report import report_page

        with native_warnings_hidden():
            page = report_page(found)
        write_file(report, page.encode())
    raise typer.Exit(0 if found.proved else 1)


def _save_scenarios(found: "Verification", folder: Path) -> dict[str, Path]:
    """A folder that cannot be written must not hide the violation."""
    from specs.scenario_file import scenario_text

    saved = {}
    for example in found.counterexamples:
        if example.scenario:
            result = example.result
            path = folder / (re.sub(r"[^\w.+-]", "_", result.name) + ".yaml")
            note = f"The last step violates {result.name}:\n{result.rule.sentence}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                path.write_text(scenario_text(example.scenario, note), encoding="utf-8")
            except OSError as error:
                print(f"{path}: cannot be written: {error.strerror}", file=sys.stderr)
                break
            saved[result.name] = path
    return saved


def _as_json(found: "Verification", saved: dict[str, Path]) -> dict[str, object]:
    from specs.site_file import site_hash

    properties = [
        {
            "name": result.name,
            "proved": result.proved,
            "result": result.verdict,
            "kind": result.kind,
            "sentence": result.rule.sentence,
            "detail": result.detail or None,
            "scenario": str(saved[result.name]) if result.name in saved else None,
        }
        for result in found.results
    ]
    return {
        "proved": found.proved,
        "site": found.site.name,
        "hash": site_hash(found.site),
        "properties": properties,
    }


def _show(found: "Verification", site: Path, saved: dict[str, Path]) -> None:
    for group in found.by_rule:
        rule, good = group[0].rule, sum(result.proved for result in group)
        if good:
            print(f"proved    {rule.id} ({good} of {len(group)}): {rule.sentence}")
    for result in found.results:
        if not result.proved:
            print(
                f"{result.verdict.upper():9} {result.name}: {result.detail or result.rule.sentence}"
            )
    for example in found.counterexamples[:_MOST_TRACES_SHOWN]:
        _show_trace(example)
        if path := saved.get(example.result.name):
            print(f"Replay it: fumikiri test {site} --scenario {path}")
    print(f"\n{found.site.name}: {found.summary}, in {found.seconds:.1f} s.")


def _show_trace(example: "Counterexample") -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    print(f"\nShortest trace that violates {example.result.name}:\n{example.result.rule.sentence}")
    table = Table("Step", "What happens", "Machines that move", "Energised", show_lines=True)
    for column in table.columns:
        column.overflow = "fold"
    for number, line in enumerate(example.lines, 1):
        cells = (Text("\n".join(cell)) for cell in (line.events, line.moves, line.energised))
        table.add_row(str(number), *cells)
    Console(width=None if sys.stdout.isatty() else 180).print(table)
