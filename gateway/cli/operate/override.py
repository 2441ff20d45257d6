"""`fumikiri override`."""

from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.arguments import StateFolder
from gateway.cli.live import CrossingName, give


class Action(StrEnum):
    CLOSE = "close"
    RELEASE = "release"


def command(
    action: Annotated[Action, typer.Argument(metavar="close|release")],
    crossing: CrossingName,
    state: StateFolder,
) -> None:
    """Hold a road closed for maintenance, or end that hold. Nothing can hold it open."""
    give(state, crossing, action.value)
