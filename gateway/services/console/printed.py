"""The control table and the track plan, as one page to print and sign."""

from collections.abc import Sequence
from pathlib import Path

from gateway.base.shell.render import filled
from gateway.services.console.diagram import diagram_of
from specs.site import Site
from specs.site_file import site_hash
from statemachines.wiring.station.locks import Locks


def printed_page(
    site: Site, headings: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str]
) -> str:
    facts = diagram_of(Locks(site))
    facts |= {"site": site, "site_hash": site_hash(site)}
    facts |= {"headings": headings, "rows": rows, "notes": notes}
    return filled(Path(__file__).with_name("templates") / "printed.html", facts)
