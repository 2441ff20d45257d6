"""`fumikiri init`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.output import write_file
from specs.errors import InputError
from specs.examples import CROSSING_SITE

NAME = "site.yaml"


def command(
    site: Annotated[Path, typer.Argument(help="The file to write, or its folder.")] = Path(NAME),
) -> None:
    """Write a commented site file of one crossing, to start from."""
    if site.is_dir() or not (site.suffix or site.exists()):
        site /= NAME
    if site.exists():
        raise InputError.at(site, None, "exists already, and is left as it is; name another file")
    write_file(site, CROSSING_SITE.read_bytes())
    print(f"Wrote {site}. Edit it, and then run: fumikiri check {shlex.quote(str(site))}")
