"""What a layout allows, but its engineer should know of."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from specs.checks.layout.rows import judge
from specs.checks.layout.shunting import shunting_warnings
from specs.site import Site
from specs.site.layout.entries import CROSSED, WORKED, Kind
from specs.site.layout.keys import RouteExtras
from specs.site.station import Route
from specs.track.derived.routes import Derivation
from specs.track.derived.site import derivation_for
from specs.track.graph import BRANCH, Graph


def layout_warnings(site: Site) -> list[str]:
    if site.layout is None:
        return []
    derivation = derivation_for(site)
    routes, derived, graph = site.routes, derivation.routes, derivation.graph
    own = {name for name in routes if name in derived and _same(routes[name], derived[name].row)}
    written = {name: row for name, row in routes.items() if name not in own}
    found = [f"written route {name} {what}" for name, what in judge(derivation, written)]
    found += _of_routes(derivation, [name for name in routes if name in own])
    found += shunting_warnings(site, derivation, [name for name in routes if name in own])
    found += [*_of_ends(graph), *_of_roads(site, graph)]
    turned = () if site.layout.mixed_directions else _of_branches(graph)
    return list(dict.fromkeys([*turned, *found]))


def _same(row: Route, derived: Route) -> bool:
    return row.model_copy(update=dict(RouteExtras())).__dict__ == derived.__dict__


def _of_routes(derivation: Derivation, names: list[str]) -> Iterator[str]:
    for signal, paths in derivation.paths.items():
        if not paths:
            yield f"no train can go anywhere from signal {signal}, so it never clears"
        for path in (path for path in paths if not path.is_provable):
            yield f"undetected track lies between {signal} and {path.exit.name}, so it is no route"
    lies_wanted = defaultdict[str, list[str]](list)
    for name in names:
        one = derivation.routes[name]
        if one.path.leads_into_a_siding:
            yield f"route {name} leads onto undetected track, which nothing proves clear"
        for section in (section for section, n in Counter(one.row.sections).items() if n > 1):
            yield (
                f"route {name} leaves section {section} and comes into it again, so a train could "
                "meet its own tail; divide that section between its sets of points"
            )
        into_a_bay = one.path.exit.kind is Kind.BUFFER and one.row.kind == "main"
        if into_a_bay and len(one.row.sections) == 1:
            yield (
                f"route {name} has only one section, so a train that leaves the buffer again "
                f"counts as vanished; put another section between {one.row.entry} and the buffer"
            )
        if short_m := one.overlap.short_by_m:
            yield (
                f"the track beyond {one.row.exit} gives an overlap that is {short_m:.0f} m short, "
                "as it leaves the layout, or meets track or points that the route holds; lengthen "
                "that track, or give the signal a shorter `overlap`"
            )
        for end in one.flank.open_to:
            yield f"nothing protects the flank of route {name} from trains that come from {end}"
        for step in one.overlap.steps:
            if step.setting and len(step.piece.ways[step.come]) > 1:
                lies_wanted[one.row.exit].append(str(step.setting))
    for signal, settings in (
        lies_wanted.items() if not derivation.graph.layout.alternative_overlaps else ()
    ):
        yield (
            f"the overlap of {signal} holds facing points ({', '.join(dict.fromkeys(settings))}), "
            "so a train for their other leg must stop there; to avoid that stop, add "
            "`alternative_overlaps: true` under `layout`"
        )


def _of_branches(graph: Graph) -> Iterator[str]:
    """A loop that turns trains round is rare. Far more often, `facing` was meant the other way."""
    for piece in (piece for piece in graph.pieces if piece.kind is Kind.POINTS):
        other, port = piece.links[BRANCH]
        if piece.side(BRANCH) == other.side(port):
            said, meant = ("facing", "trailing")[:: 1 if piece.entry.forward else -1]
            yield (
                f"points {piece.name} are {said}, but the track on their branch is written the "
                f"other way; did you mean {meant}? Points are facing if their own track divides "
                "there as you read down it. If it is right, set `mixed_directions`"
            )


def _of_ends(graph: Graph) -> Iterator[str]:
    for name, end in graph.ends.items():
        step = graph.out_of(name)
        while step.allowed and step.onward and not step.stops and len(step.piece.ways) <= 2:
            if step.piece.kind in WORKED:
                break
            step = step.onward[0]
        # A derailer is how a siding with no signal is kept to itself.
        trapped = end.kind is Kind.BUFFER and step.piece.kind is Kind.DERAILER
        trapped |= step.piece.entry.working == "undetected"  # Nothing but sidings lies there.
        if step.piece.kind in WORKED | CROSSED and not trapped:
            yield (
                f"trains from {name} reach {step.piece.kind} {step.piece.name} with no signal to "
                "stop them; add one"
            )


def _of_roads(site: Site, graph: Graph) -> Iterator[str]:
    forks = graph.junction_sections
    for name, crossing in site.crossings.items():
        beside = (side[-1] for t in crossing.tracks for side in (t.approach_a, t.approach_b))
        for section in (section for section in beside if section in forks):
            yield (
                f"a train that turns away from {name} in {section} counts as vanished; give the "
                "road a plain section on that side"
            )
