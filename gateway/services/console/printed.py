"""The control table and the track plan, as one page to print and sign."""

from collections.abc import Sequence
from pathlib import Path

import jinja2

from gateway.services.console.diagram import diagram_of
from specs.site import Site
from specs.site_file import site_hash
from statemachines.wiring.station.locks import Locks


def printed_page(
    site: Site, headings: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str]
) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("printed.html").render(
        diagram_of(Locks(site)),
        site=site,
        site_hash=site_hash(site),
        headings=headings,
        rows=rows,
        notes=notes,
    )
