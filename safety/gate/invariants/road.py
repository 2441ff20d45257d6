"""Invariants of the lights and barriers."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.readings.contacts import read
from specs.site.crossing import Barriers, Crossing, RoadWarning
from specs.site.site import channels_in
from statemachines.machines.level_crossing import override
from statemachines.notation.facts import coil, command, link_up, machine_name, output, was
from statemachines.notation.guards import all_of

OVERRIDE_CLOSES = Rule(
    "override-closes", "A maintenance override, until it is released, never has the road open."
)
LAMP_FAILURE_CLOSES = Rule(
    "lamp-failure-closes", "A failed or unknown lamp never has the road open."
)
AMBER_ONLY_FIRST = Rule(
    "amber-only-first", "Amber shows only at the start of a warning, with the barriers held up."
)
LIGHTS_BEFORE_BARRIERS = Rule(
    "lights-before-barriers",
    "Barriers start down only after the red lights have started, unless a panel is lost.",
)
LIGHTS_UNTIL_UP = Rule(
    "lights-until-up", "The lights are off only while every barrier is held up and proved up."
)
ENTRY_BEFORE_EXIT = Rule(
    "entry-before-exit",
    "Exit barriers start down only with the entry barriers proved down, unless a panel is lost.",
)
EXIT_RISES_WITH_ENTRY = Rule(
    "exit-rises-with-entry",
    "Exit barriers are held up whenever, and rise only when, entry ones do.",
)
CLOSED_MEANS_PROVED = Rule(
    "closed-means-proved",
    "'Closed and proved' is given only with the lights on, no lamp failed, and every barrier "
    "released and down.",
)


def of_road(name: str, crossing: Crossing, warning: RoadWarning) -> Iterator[Invariant | History]:
    road_open = coil(warning.silence)
    held = history_fact("held", name)
    yield History(
        held,
        command(name, "close") | was(held) & ~command(name, "release"),
        starts_as=output(machine_name(override.TABLE, name), override.holding),
    )
    yield OVERRIDE_CLOSES.at(name, road_open.implies(~held & read(crossing.override).one))
    if warning.lamps:
        yield LAMP_FAILURE_CLOSES.at(name, road_open.implies(read(warning.lamps).one))
    if warning.amber:
        amber = coil(warning.amber)
        sets = crossing.barriers.sets if crossing.barriers else ()
        held_up = all_of(coil(one.hold_up) for one in sets)
        yield AMBER_ONLY_FIRST.at(
            name, amber.implies(~road_open & was(road_open | amber) & held_up)
        )
    if crossing.barriers:
        yield from _of_barriers(name, warning, crossing.barriers)


def _of_barriers(name: str, warning: RoadWarning, barriers: Barriers) -> Iterator[Invariant]:
    road_open = coil(warning.silence)
    reds = ~road_open & ~coil(warning.amber) if warning.amber else ~road_open
    panels = {c.panel for _, c in channels_in((warning, barriers)) if c.direction == "do"}
    in_control = all_of(map(link_up, sorted(panels)))
    entry_held = coil(barriers.hold_up)

    starts_down = was(entry_held) & ~entry_held & in_control
    yield LIGHTS_BEFORE_BARRIERS.at(name, starts_down.implies(reds & was(reds)))
    up = all_of(coil(s.hold_up) & read(s.up).one & read(s.down).zero for s in barriers.sets)
    yield LIGHTS_UNTIL_UP.at(name, road_open.implies(up))
    if barriers.exit:
        exit_held = coil(barriers.exit.hold_up)
        exit_starts_down = was(exit_held) & ~exit_held & in_control
        entry_down = ~entry_held & read(barriers.down).one & read(barriers.up).zero
        yield ENTRY_BEFORE_EXIT.at(name, exit_starts_down.implies(entry_down))
        yield EXIT_RISES_WITH_ENTRY.at(
            name, entry_held.implies(exit_held) & exit_held.implies(was(exit_held) | entry_held)
        )
    if barriers.closed_and_proved:
        down = all_of(~coil(s.hold_up) & read(s.down).one & read(s.up).zero for s in barriers.sets)
        lit = reds & read(warning.lamps).one
        yield CLOSED_MEANS_PROVED.at(name, coil(barriers.closed_and_proved).implies(lit & down))
