"""`fumikiri order`."""

from typing import Annotated

import typer

from gateway.cli.arguments import StateFolder
from gateway.cli.live import give


def command(
    subject: Annotated[str, typer.Argument(help="Such as route/A1, points/21 or section/main.")],
    verb: Annotated[str, typer.Argument(help="Such as set, cancel, release, reverse or block.")],
    state: StateFolder,
) -> None:
    """Give a command to a route, points, signal, section or station. A refusal is status 1."""
    give(state, subject[:200], verb[:200])
