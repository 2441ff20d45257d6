"""`fumikiri simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.arguments import SitePath


def command(
    site: SitePath,
    trains: Annotated[
        bool, typer.Option(help="Send trains unasked, while the road is open.")
    ] = True,
    gap: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="Open road before each such train.")
    ] = 10,
    state: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Let this gateway's console work the simulation."),
    ] = None,
) -> None:
    """Serve simulated devices at the site's addresses, with trains, barriers and relays."""
    import asyncio

    from gateway.simulation.simulate import simulate
    from specs.site_file import load_site

    asyncio.run(simulate(load_site(site), state, gap if trains else None))
