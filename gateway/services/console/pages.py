"""The console's page."""

from pathlib import Path

from gateway.base.shell.pages import Page
from gateway.services.console.diagram import diagram_of
from statemachines.wiring.station.locks import Locks


def console_page(locks: Locks) -> Page:
    return Page(
        "console",
        "Console",
        "The line as it is now, with alarms, resets and link health.",
        Path(__file__).with_name("templates"),
        facts=diagram_of(locks),
    )
