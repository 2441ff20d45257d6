"""The options that `verify` and `evidence` share."""

from pathlib import Path
from typing import Annotated

import typer

Faults = Annotated[
    bool, typer.Option("--faults", help="Also list each single failure that can cause an accident.")
]
Traces = Annotated[
    Path, typer.Option(metavar="DIR", help="Where each violation's scenario and drawing is saved.")
]
TimeLimit = Annotated[
    float,
    typer.Option(
        "--time-limit", metavar="SECONDS", min=0, help="After this, the rest is undecided."
    ),
]
