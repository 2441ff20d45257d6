"""`fumikiri demo`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    lasting: Annotated[
        float | None, typer.Option("--for", min=1, metavar="SECONDS", help="End by itself.")
    ] = None,
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Where to serve its pages. Port 0 is any.")
    ] = "127.0.0.1:0",
) -> None:
    """Run the example line on simulated hardware, and print a link to its pages."""
    import asyncio
    import tempfile

    from gateway.demo.run import DemoError, run_demo

    with tempfile.TemporaryDirectory(prefix="fumikiri-demo-") as folder:
        try:
            asyncio.run(run_demo(Path(folder), listen, lasting))
        except DemoError as error:
            print(f"The demo's gateway has stopped:\n{error}", file=sys.stderr)
            raise typer.Exit(1) from None
