"""Which sections have to do with each other, so that a proof or a search can keep to a few."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from safety.accidents.railway import Railway
from safety.trains.moves import Accident, Harm


class Neighbourhoods:
    def __init__(self, railway: Railway) -> None:
        self._site, legs = railway.site, railway.legs
        groups: list[Collection[str]] = [legs.zone(end) for end in legs.entering]
        groups += (points.sections for points in self._site.points.values())
        for road in self._site.crossings.values():
            groups.append([*road.road_sections, *(s for one in road.tracks for s in one.watched)])
        for leg in legs.every:
            groups.append([one.place for one in (leg, *leg.behind, *leg.onward)])
        for route in self._site.routes.values():
            groups.append([*route.approach[-1:], *route.sections, *route.overlap_sections])
        self._near = defaultdict[str, set[str]](set)
        for group in groups:
            for place in group:
                self._near[place].update(group)
        for signal, reach in railway.trains.stops.reach.items():
            for first in (on for leg in legs.arriving[signal] for on in leg.onward):
                self._near[first.place].update(leg.place for leg in reach.legs)

    def around(self, places: Iterable[str]) -> set[str]:
        """With all on the same route as one of them, or tied to it by points or a road."""
        return set[str]().union(*(self._near[place] for place in places))

    def of_accident(self, accident: Accident) -> tuple[str, ...]:
        if accident.harm is Harm.COLLISION:
            return (accident.subject,)
        if accident.harm is Harm.DERAILMENT:
            return self._site.points[accident.subject].sections
        return self._site.crossings[accident.subject].road_sections
