"""`fumikiri run`."""

from typing import Annotated

import typer

from gateway.cli.arguments import SitePath, StateFolder


def command(
    site: SitePath,
    state: StateFolder,
    listen: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="Where to serve HTTP.")
    ] = None,
    journal_mb: Annotated[
        int, typer.Option(min=1, help="The journal's size, beyond which the oldest entries go.")
    ] = 256,
) -> None:
    """Run the gateway. SIGTERM or Ctrl-C drops every output and ends it."""
    import asyncio

    from gateway.control.box import Control
    from gateway.control.log import StandardError, logging_to
    from gateway.control.process import run_control
    from specs.site_file import load_site

    control = Control(load_site(site), state, journal_limit_bytes=journal_mb * 2**20)
    with logging_to(StandardError()):
        sound = asyncio.run(run_control(control))
    raise typer.Exit(0 if sound else 1)
