"""The track plan on paper: whole, under its control table, or at one moment of a story."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gateway.base.shell.render import filled
from gateway.services.console.diagram import canvases_of
from gateway.services.console.drawing.bands import Band, bands_of
from gateway.services.console.drawing.canvas import Stroke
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
        if stroke.blade and self.scene.blades[stroke.blade.points] != stroke.blade.lie:
            return " unlaid"
        aside = any(self.scene.blades[one.points] not in (one.lie, None) for one in stroke.needs)
        return " occupied" if stroke.section in self.scene.trains and not aside else ""


class Plans:
    """Each is markup for a page that has `styles`."""

    def __init__(self, site: Site) -> None:
        self._site, self._bands = site, _bands(site)
        self.styles = filled(_TEMPLATES / "paper-plan.css", {})

    @property
    def whole(self) -> str:
        return filled(_TEMPLATES / "paper-plan.html", {"site": self._site, "bands": self._bands})

    def scene(self, scene: Scene, story: Story, last: bool) -> str:
        """Only the bands that the story's trains come into."""
        used = {section for one in story.scenes for section in one.trains}
        bands = [band for band in self._bands if any(one.name in used for one in band.of("berth"))]
        still = _Still(scene, story.place if last else None)
        facts = {"site": self._site, "bands": bands, "still": still}
        return filled(_TEMPLATES / "paper-plan.html", facts)


def printed_page(
    site: Site, headings: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[str]
) -> str:
    facts = {"site": site, "site_hash": site_hash(site), "bands": _bands(site)}
    facts |= {"headings": headings, "rows": rows, "notes": notes}
    return filled(_TEMPLATES / "printed.html", facts)


def _bands(site: Site) -> list[Band]:
    return [band for canvas in canvases_of(Locks(site)) for band in bands_of(canvas)]
