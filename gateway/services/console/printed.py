"""The track plan on paper: whole, under its control table, or at one moment of a story."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from gateway.base.shell.render import filled
from gateway.services.console.diagram import diagram_of
from gateway.services.console.drawing.sheets import Sheet
from gateway.services.console.drawing.strokes import Stroke
from safety.accidents.finding.stories import Story
from safety.testing.enactment import Scene
from specs.site import Site
from specs.site_file import site_hash
from statemachines.wiring.station.locks import Locks

_TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class _Still:
    scene: Scene
    harmed: str | None
    """The section in which the accident has just happened."""

    def look(self, stroke: Stroke) -> str:
        if stroke.needs and self.scene.blades[stroke.needs.points] != stroke.needs.lie:
            return " unlaid"
        return " occupied" if stroke.section in self.scene.trains else ""


class Plans:
    """Each is markup for a page that has `styles`."""

    def __init__(self, site: Site) -> None:
        self._facts = diagram_of(Locks(site), wrapped=True) | {"site": site}
        self.styles = filled(_TEMPLATES / "paper-plan.css", {})

    @property
    def whole(self) -> str:
        return filled(_TEMPLATES / "paper-plan.html", self._facts)

    def scene(self, scene: Scene, story: Story, last: bool) -> str:
        """Only the bands that the story's trains come into."""
        used = {section for one in story.scenes for section in one.trains}
        every = cast(list[Sheet], self._facts["sheets"])
        sheets = [one for one in every if any(spot.cell.section in used for spot in one.spots)]
        still = _Still(scene, story.place if last else None)
        facts = self._facts | {"sheets": sheets, "figures": (), "still": still}
        return filled(_TEMPLATES / "paper-plan.html", facts)


def printed_page(
    site: Site, headings: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str]
) -> str:
    facts = diagram_of(Locks(site), wrapped=True)
    facts |= {"site": site, "site_hash": site_hash(site)}
    facts |= {"headings": headings, "rows": rows, "notes": notes}
    return filled(_TEMPLATES / "printed.html", facts)
