"""Makes a site of someone else's layout."""

from collections import Counter
from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import ValidationError

from specs.formats.layouts.comparison import Paths, difference
from specs.formats.layouts.naming import name_everything
from specs.formats.layouts.recognition import read_survey
from specs.formats.layouts.sections import has_detection, sections_of
from specs.formats.layouts.site_writer import layout_of, site_text
from specs.formats.layouts.survey import Survey
from specs.formats.layouts.tidying import tidy
from specs.site.layout.entries import WORKED, Kind
from specs.site.layout.keys import Layout
from specs.track.derived.paths import UnderivableError, paths_of
from specs.track.graph import Graph

NO_SITE = "this layout makes no site"


@dataclass(frozen=True)
class Imported:
    text: str
    """The site file. Loading it is a layer above this one, so that is left to the caller."""
    names: dict[str, str]
    """By the file's id of each signal, end and set of points."""
    points: int
    signals: int
    """The file's own: neither buffers nor assumed ones."""
    assumed: list[str]
    left_out: Counter[str]
    agreeing: list[str]
    differing: dict[str, str]
    """Why, as the rest of a sentence, by the file's id of the route."""
    survey: Survey
    """As the reader gave it."""


def import_layout(path: Path | str) -> Imported:
    return import_survey(read_survey(path))


def import_survey(given: Survey) -> Imported:
    survey = _copy_of(given)
    tidy(survey)
    naming = name_everything(survey, sections_of(survey, has_detection(given)))
    layout = layout_of(survey, naming)
    text = site_text(survey, naming, layout)
    names, paths = naming.by_id(), _paths(survey, layout)
    verdicts = [(route.id, difference(route, names, paths)) for route in survey.routes]
    return Imported(
        text,
        names,
        points=sum(part.kind in WORKED - {Kind.DERAILER} for part in survey.parts),
        signals=sum(part.kind is Kind.SIGNAL and bool(part.id) for part in survey.parts),
        assumed=survey.assumed,
        left_out=+survey.left_out,
        agreeing=[route for route, why in verdicts if not why],
        differing={route: why for route, why in verdicts if why},
        survey=given,
    )


def _copy_of(survey: Survey) -> Survey:
    """Not `deepcopy`, which would recurse once for each part along a track."""
    copies = {part: copy(part) for part in survey.parts}
    for part in copies.values():
        part.links = {port: (copies[far], come) for port, (far, come) in part.links.items()}
    parts = list(copies.values())
    return replace(survey, parts=parts, assumed=[*survey.assumed], left_out=survey.left_out.copy())


def _paths(survey: Survey, layout: dict[str, object]) -> Paths:
    try:
        graph = Graph(Layout.model_validate(layout))
        if graph.problems:
            raise UnderivableError(*graph.problems[0])
        return paths_of(graph)
    except UnderivableError as error:
        raise survey.fault(f"{NO_SITE}: {error.message}") from None
    except ValidationError as error:
        raise survey.fault(f"{NO_SITE}: {error.errors()[0]['msg']}") from None
