"""A PlanPro file's own routes. It lists no lies, so they follow from the ranges of each path."""

from collections import Counter
from collections.abc import Mapping, Sequence

from specs.files.xml_file import Element
from specs.formats.layouts.readers.planpro_objects import (
    SAME_PLACE_M,
    Objects,
    Spot,
    Stretch,
    id_of,
    value,
)
from specs.formats.layouts.survey import Part, Published, Survey
from specs.site.station import Lie


def read_routes(
    objects: Objects, needs: Mapping[str, Sequence[tuple[float, Part, Lie]]], survey: Survey
) -> None:
    """`needs` gives, by edge, the lie for a train that runs over each place."""
    routes, overrunning = objects.by_tag["Fstr_Zug_Rangier"], []
    names = Counter(value(one, "Fstr_Bedienstring") for one in routes)
    for one in routes:
        if (way := objects.named_by(one, "ID_Fstr_Fahrweg")) is None:
            survey.left_out["routes with no path"] += 1
            continue
        if names[name := value(one, "Fstr_Bedienstring")] > 1 or not name:
            name = f"{name} {id_of(one)}".strip()
        stretches = _up_to_the_exit(objects, way)
        if stretches != objects.stretches(way):
            overrunning.append(name)
        lies = {
            part.id: lie
            for stretch in stretches
            for at_m, part, lie in needs.get(stretch.edge, ())
            if stretch.covers(at_m) and stretch.to_m > stretch.from_m
        }
        survey.routes.append(Published(name, value(way, "ID_Start"), value(way, "ID_Ziel"), lies))
    if overrunning:
        listed = ", ".join(overrunning)
        survey.assumed.append(f"A route whose ranges pass its exit signal ends there: {listed}.")


def _up_to_the_exit(objects: Objects, way: Element) -> list[Stretch]:
    entry, exit_ = (_spot(objects, way, key) for key in ("ID_Start", "ID_Ziel"))
    stretches = objects.stretches(way)
    if not entry or not exit_ or entry.edge == exit_.edge:
        return stretches
    from_m, to_m = (0, exit_.at_m) if exit_.forward else (exit_.at_m, objects.length_m[exit_.edge])
    return [
        Stretch(one.edge, from_m, to_m)
        if one.edge == exit_.edge and max(from_m - one.from_m, one.to_m - to_m) > SAME_PLACE_M
        else one
        for one in stretches
    ]


def _spot(objects: Objects, way: Element, key: str) -> Spot | None:
    signal = objects.named_by(way, key)
    return None if signal is None else next(iter(objects.spots(signal)), None)
