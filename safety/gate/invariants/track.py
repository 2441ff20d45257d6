"""Invariants that tie the open road to train detection."""

from collections.abc import Iterator
from itertools import combinations

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.readings.approaches import Counted, Side, sections_watched, sides
from safety.gate.readings.contacts import read, reset_given
from specs.site import Site
from specs.site.crossing import Crossing, RoadWarning
from statemachines.machines.level_crossing import approach, passage
from statemachines.notation.facts import coil, machine_name, output, rose, was
from statemachines.notation.guards import NEVER, Guard, all_of

SECTION_FOLLOWS_DETECTOR = Rule(
    "section-follows-detector",
    "A section counts as clear only while it reads clear, never on one reading alone, and as "
    "occupied whenever it reads so.",
)
ISLAND_CLOSES_ROAD = Rule(
    "island-closes-road", "An occupied or unknown island never has the road open."
)
APPROACH_CLOSES_ROAD = Rule(
    "approach-closes-road",
    "An unknown approach, or an occupied one that is not masked, never has the road open.",
)
MASK_NEEDS_PASSAGE = Rule(
    "mask-needs-passage",
    "A mask arises only from a passage over the island that began with the far approach clear, "
    "and ends when that approach clears, a section is unknown or occupancy moves inwards.",
)
VANISHED_KEEPS_CLOSED = Rule(
    "vanished-keeps-closed",
    "A train seen approaching, unless it is a flicker from nowhere, keeps the road closed until a "
    "train crosses the island, it backs out in order or an operator resets with the track clear.",
)
BARRIERS_RISE_WHEN_CLEAR = Rule(
    "barriers-rise-when-clear",
    "Barriers start to rise only while every track is clear or masked, with no train unaccounted.",
)


def of_tracks(
    site: Site, name: str, crossing: Crossing, warning: RoadWarning
) -> Iterator[Invariant | History]:
    road_open = coil(warning.silence)
    for section in sections_watched(crossing.tracks):
        reading, counts = read(site.sections[section].clear), Counted(name, section)
        yield SECTION_FOLLOWS_DETECTOR.at(
            f"{name}/{section}",
            counts.clear.implies(reading.one & was(reading.one) & ~counts.occupied)
            & reading.zero.implies(counts.occupied)
            & counts.occupied.implies(reading.known),
        )
    safe: list[Guard] = []
    for number, track in enumerate(crossing.tracks, 1):
        island_clear = read(site.sections[track.island].clear).one
        yield ISLAND_CLOSES_ROAD.at(f"{name}/{number}", road_open.implies(island_clear))
        a, b = sides(name, number, track)
        machine = machine_name(passage.TABLE, name, str(number))
        for near, far, mask in ((a, b, passage.mask_a), (b, a, passage.mask_b)):
            subject, masked = "/".join(near.place), output(machine, mask)
            readings = [read(site.sections[section].clear) for section in near.names]
            harmless = all_of(r.one | r.zero & masked for r in readings)
            branches = track.branches_a if near is a else track.branches_b
            harmless &= all_of(read(site.sections[section].clear).one for section in branches)
            yield APPROACH_CLOSES_ROAD.at(subject, road_open.implies(harmless))

            crossed = _crossed_into(near, far)
            yield crossed
            yield MASK_NEEDS_PASSAGE.at(
                subject, masked.implies(crossed.fact & near.island.clear & near.occupied)
            )

            yield (backing := _backing(near))
            gone = _backed_out(near, backing.fact) | _flickered(near)
            awaited = _awaited_from(near, far, crossed.fact, gone, reset_given(name, crossing))
            yield awaited
            yield VANISHED_KEEPS_CLOSED.at(
                subject, awaited.fact.implies(~road_open) & _doubts(near)
            )
            safe.append(island_clear & harmless & ~awaited.fact)
    if crossing.barriers:
        rising = rose(coil(crossing.barriers.hold_up))
        yield BARRIERS_RISE_WHEN_CLEAR.at(name, rising.implies(all_of(safe)))


def _crossed_into(into: Side, origin: Side) -> History:
    """A train from `origin` reached the island with `into` clear, and is still followed."""
    fact = history_fact("crossed-into", "/".join(into.place))
    island = into.island
    reaches_island = island.occupied & was(island.clear)
    in_order = into.clear & was(origin.inner.occupied | origin.missing)
    followed = ~(into.unknown | island.unknown | origin.unknown) & ~rose(into.clear)
    turns_back = into.moves_inwards & was(island.clear)
    return History(
        fact, reaches_island & in_order | ~reaches_island & was(fact) & followed & ~turns_back
    )


def _backing(side: Side) -> History:
    """The outer section was occupied from the approach, and has been so ever since."""
    fact, outer = history_fact("backing", "/".join(side.place)), side.outer
    if not outer:
        return History(fact, NEVER)
    return History(fact, outer.occupied & was(fact | outer.clear & side.sections[0].occupied))


def _backed_out(side: Side, backing: Guard) -> Guard:
    return was(backing) & side.outer.clear & side.clear if side.outer else NEVER


def _flickered(side: Side) -> Guard:
    return was(side.output(approach.TABLE, approach.glimpsed)) & side.clear


def _doubts(side: Side) -> Guard:
    """When occupancy may be taken for a flicker, a passage, or the departing train seen again."""
    due, tail_passed, departing, glimpsed, unseen, lost = (
        side.output(approach.TABLE, fact) for fact in approach.TABLE.outputs
    )
    verdicts, furthest = (due, tail_passed, departing, unseen, lost), side.outer or side.sections[0]
    return (
        glimpsed.implies(furthest.clear & side.island.clear)
        & unseen.implies(was(departing | unseen) & (side.unknown | side.island.unknown))
        & tail_passed.implies(~side.occupied)
        & all_of(~(one & other) for one, other in combinations(verdicts, 2))
    )


def _awaited_from(side: Side, far: Side, crossed_into: Guard, gone: Guard, reset: Guard) -> History:
    """A train appeared on this side with the island clear, and nothing has crossed since."""
    fact = history_fact("awaited", "/".join(side.place))
    island = side.island
    seen_again = was(side.output(approach.TABLE, approach.unseen))
    appears = rose(side.occupied) & island.clear & ~seen_again
    crosses = island.occupied & (far.inner.occupied | was(far.inner.occupied) | crossed_into)
    dismissed = reset & side.clear & island.clear & far.clear
    return History(
        fact,
        appears | was(fact) & ~crosses & ~dismissed & ~(gone & ~side.missing),
        starts_as=side.output(approach.TABLE, approach.due) | side.missing,
    )
