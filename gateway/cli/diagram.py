"""`fumikiri diagram`"""

import sys
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.output import native_warnings_hidden
from specs.errors import InputError
from statemachines.catalogue import tables
from statemachines.diagram import Format, draw

_BY_SUFFIX = {f".{form}": form for form in Format} | {".gv": Format.DOT, ".mmd": Format.MERMAID}


def command(
    machine: Annotated[
        str | None, typer.Argument(metavar="[MACHINE]", help="With none named, lists them.")
    ] = None,
    form: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="Default: as FILE ends, else svg."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="Default: standard output."),
    ] = None,
) -> None:
    """Draw a machine's table, with its guards, outputs, timers and latches."""
    if machine is None:
        _list_machines(output)
        return
    if machine not in tables():
        nearest = get_close_matches(machine.lower(), tables(), n=1)
        advice = f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(tables())}"
        raise InputError.at(machine, None, f"there is no such machine; {advice}")
    form = form or _BY_SUFFIX.get(output.suffix.lower() if output else "", Format.SVG)
    if output is None and form is Format.PNG and sys.stdout.isatty():
        raise InputError.at(machine, None, "a PNG cannot be shown in a terminal; add -o FILE")
    with native_warnings_hidden():
        picture = draw(tables()[machine], form)
    if output is None:
        sys.stdout.buffer.write(picture)
        sys.stdout.buffer.flush()
        return
    try:
        output.write_bytes(picture)
    except OSError as error:
        raise InputError.at(output, None, f"cannot be written: {error.strerror}") from None


def _list_machines(output: Path | None) -> None:
    if output:
        raise InputError.at(output, None, f"name the machine to draw: {', '.join(tables())}")
    width = max(map(len, tables()))
    for name, table in tables().items():
        print(f"{name:{width}}  {table.purpose}")
