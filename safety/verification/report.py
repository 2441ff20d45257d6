"""The proof of one site as a single HTML page, which needs nothing else to be read or printed."""

import base64
from datetime import UTC, datetime
from importlib import metadata, resources

from jinja2 import Environment, StrictUndefined

from safety.proof.solver.sat import ENGINE
from safety.verification.verify import Verification
from specs.checks.bus_timing import bus_findings
from specs.checks.national_rules import timing_findings
from specs.site_file import site_hash, site_warnings
from statemachines.diagrams.draw import Format, draw

ASSUMPTIONS = {
    "Real time": "The proof counts steps, not seconds: any timer may run out in any step. That a "
    "warning is long enough rests on the timing arithmetic, and on the box keeping its cycle.",
    "Wiring": "Each channel is wired to what the site file says, in the sense that it says. A "
    "detector that falsely reads clear, or a relay that is falsely fed, is outside the proof.",
    "Train movements": "The invariants speak of what the detectors show. A train that reverses "
    "inside one masked section changes no detector, so only the receding limit covers it.",
    "The latch store": "A restart finds the latches as they last stood, or finds the store "
    "damaged. A latch that had not reached the disk when power failed is not covered.",
    "The runtime": "Python, the libraries, the link drivers, the operating system and the "
    "hardware work as documented. They are tested, not proved.",
    "The prover": "The solver and the translation of the tables for it are correct. Tests hold "
    "the translation to the runner, and the AIGER export lets another checker repeat the proof.",
    "The invariants": "They say all that matters. A hazard that none of them names is not covered.",
}


def report_page(found: Verification) -> str:
    template = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(template).render(
        found=found,
        site=found.site,
        hash=site_hash(found.site),
        version=metadata.version("fumikiri"),
        solver=ENGINE,
        made=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        findings=[*timing_findings(found.site), *bus_findings(found.site)],
        warnings=site_warnings(found.site),
        assumptions=ASSUMPTIONS,
        diagrams={t: base64.b64encode(draw(t, Format.SVG)).decode() for t in found.tables},
    )
