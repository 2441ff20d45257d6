"""Fills in the evidence of a site, and the page of one accident."""

import base64
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

from gateway.base.shell.render import filled
from gateway.bench.testing.results import Results
from gateway.control.version import running_version
from gateway.services.console.printed import Plans
from safety.accidents.finding.blame import Cause
from safety.accidents.finding.stories import Story
from safety.proof.solver.sat import ENGINE
from safety.verification.limits import assumptions, not_proved
from safety.verification.verify import Verification
from specs.checks.bus_timing import bus_findings
from specs.checks.national_rules import timing_findings
from specs.formats.control_tables import listing
from specs.site import Site
from specs.site_file import site_hash, site_warnings
from statemachines.diagrams.draw import Format, draw

Locate = Callable[[Cause], str]
"""Gives it in words, with its file and line."""


def evidence_page(
    found: Verification, locate: Locate, file_hash: str, tested: Results | None = None
) -> str:
    site = found.site
    return filled(
        Path(__file__).with_name("evidence.html"),
        _of_any_page(site, locate)
        | {
            "found": found,
            "tested": tested,
            "file_hash": file_hash,
            "solver": ENGINE,
            "headings": [heading.replace("_", " ") for heading in listing.HEADINGS],
            "rows": listing.rows_of(site),
            "findings": [*timing_findings(site), *bus_findings(site)],
            "warnings": site_warnings(site),
            "assumptions": assumptions(site),
            "not_proved": list(not_proved(site)),
            "diagrams": {t: base64.b64encode(draw(t, Format.SVG)).decode() for t in found.tables},
        },
    )


def story_pages(site: Site, locate: Locate) -> Callable[[Story], str]:
    facts = _of_any_page(site, locate)
    return lambda story: filled(Path(__file__).with_name("story.html"), facts | {"story": story})


def _of_any_page(site: Site, locate: Locate) -> dict[str, object]:
    return {
        "site": site,
        "hash": site_hash(site),
        "plans": Plans(site),
        "locate": locate,
        "version": running_version(),
        "made": datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
    }
