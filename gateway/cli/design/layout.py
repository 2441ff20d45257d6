"""`fumikiri layout`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.arguments import AsJson
from gateway.cli.output import write_file
from specs.errors import InputError, Problem

MOST_RENAMED = 5

command = typer.Typer(help="Make a site from another tool's track layout.", no_args_is_help=True)


@command.command("import")
def import_(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="railML 2 or 3, RailJSON, ts2, BahnDSL or PlanPro."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SITE", help="The site file to write.")
    ],
    as_json: AsJson = False,
) -> None:
    """Write a runnable site with placeholder channels, and say what was assumed and left out."""
    from specs.checks.layout.releases import longer_times_s
    from specs.formats.layouts.importing import NO_SITE, import_layout
    from specs.site_file import parse_site

    found = import_layout(file)
    try:
        site = parse_site(found.text, output)
    except InputError as error:
        # Their lines are those of a site that is never written.
        problems = (Problem(file, None, f"{NO_SITE}: {one.message}") for one in error.problems)
        raise InputError(problems) from None
    text, assumed = found.text, list(found.assumed)
    if times := ", ".join(f"{key}: {s} s" for key, s in longer_times_s(site).items()):
        assumed.append(f"Its trains take longer to stop than the usual 120 s allow for ({times}).")
        text += f"\n# {assumed[-1]}\ninterlocking: {{{times}}}\n"
    write_file(output, text.encode(), spare=[file])
    if as_json:
        result = {
            "format": found.survey.format,
            "points": found.points,
            "signals": found.signals,
            "routes": len(site.routes),
            "names": found.names,
            "assumed": assumed,
            "left_out": found.left_out,
            "agreeing": found.agreeing,
            "differing": [{"route": route, "what": why} for route, why in found.differing.items()],
        }
        print(json.dumps(result, ensure_ascii=False))
        return
    print(
        f"Wrote {output} from {found.survey.format}. Points: {found.points}. "
        f"Signals: {found.signals}. Derived routes: {len(site.routes)}."
    )
    renamed = [f"{key} is {name}" for key, name in found.names.items() if key != name]
    more = [f"and {len(renamed) - MOST_RENAMED} more; --json has all"]
    _list("Renamed:", renamed[:MOST_RENAMED] + more * (len(renamed) > MOST_RENAMED))
    _list("Assumed:", assumed)
    _list("Left out:", [f"{what}: {count}" for what, count in found.left_out.items()])
    if found.survey.routes:
        print(f"The file's routes: {len(found.agreeing)} agree, {len(found.differing)} differ.")
    for route, why in found.differing.items():
        print(f"  {route} {why}")


def _list(title: str, items: list[str]) -> None:
    if items:
        print(title, *items, sep="\n  ")
