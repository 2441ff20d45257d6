"""Finds runs that take every reachable row of every machine of a site."""

import time
from collections.abc import Callable, Collection
from itertools import chain, islice

from safety.gate.notation import Invariants
from safety.proof.circuit.encoding import Model as Compiled
from safety.proof.circuit.graph import FALSE
from safety.proof.parts import parts_of
from safety.proof.solver.induction import Searches
from safety.reuse.kept import NOTHING_KEPT, Kept
from safety.testing.events import Event, Restart, Run
from safety.testing.generation.cones import with_every_panel
from safety.testing.generation.hunt import Ground, Hunt
from safety.testing.generation.plan import Plan
from safety.testing.generation.rest import resting_inputs
from safety.testing.generation.scripted import station_runs
from safety.testing.model import Model
from safety.testing.search import waits
from safety.testing.story import MOST_WAITS, Story
from specs.site import Site
from statemachines.notation.network import Network
from statemachines.runner.runner import Move
from statemachines.wiring.station.locks import Locks


def plan_for(
    network: Network,
    limit_s: float = 600,
    progress: Callable[[str], object] = lambda _: None,
    site: Site | None = None,
    only: Collection[str] | None = None,
    kept: Kept = NOTHING_KEPT,
) -> Plan:
    """Rows that are still open after `limit_s` are undecided. Stations need their `site`."""
    plan, deadline = Plan(only=only), time.monotonic() + limit_s
    searches: Searches = {}
    parts = [with_every_panel(p) for p, _ in parts_of(network, Invariants()) if p.machines]
    plan.rest = dict.fromkeys(network.contacts, False)
    for part in parts:
        plan.rest |= resting_inputs(part)
    for name, rows in Compiled(network, Invariants()).taken.items():
        plan.unreachable |= plan.counted(Move(name, row) for row, taken in rows if taken == FALSE)
    opening: list[Event] = []
    if site and site.stations:
        opening += (story := Story(network, Locks(site), plan.rest)).events
        _add_station_runs(plan, story, deadline, progress)
    for part in parts:
        before, ground = set(plan.taken), Ground(part, plan, deadline, searches, kept)
        for machine in (one for one in part.machines if plan.is_for(one.name)):
            progress(machine.name)
            Hunt(ground, machine).run()
        plan.runs += _without_spares(ground.found, before)
    _add_start_up(plan, network, opening)
    plan.undecided -= plan.taken
    return plan


def _add_station_runs(
    plan: Plan, story: Story, deadline: float, progress: Callable[[str], object]
) -> None:
    machines, scripts = story.model.network.machine, station_runs.scripts(story.locks)
    # One machine's script may be all that takes a row of another, so the others follow.
    for machine, what, script in sorted(scripts, key=lambda one: not plan.is_for(one[0])):
        served = [machine] if plan.is_for(machine) else plan.only or ()
        rows = {Move(name, row) for name in served for row in machines[name].table.rows}
        if rows - plan.taken - plan.unreachable and time.monotonic() < deadline:
            progress(machine)
            story.begin()
            script(story)
            if new := plan.counted(story.model.moves) - plan.taken:
                plan.taken |= new
                plan.runs.append(story.run(f"{machine}: {what}"))


def _add_start_up(plan: Plan, network: Network, opening: list[Event]) -> None:
    """It begins with the `opening` that every script shares, in which the barriers follow."""
    model, events = Model(network, Invariants(), plan.rest), list[Event]()
    first, again = (islice(waits(model), MOST_WAITS) for _ in range(2))
    for event in chain[Event](opening, first, [Restart()], again):
        events.append(event)
        model.apply(event)
    plan.start_up = Run("the gateway starts, and starts again", plan.rest, tuple(events))
    plan.runs.append(plan.start_up)
    plan.taken |= plan.counted(model.moves)


def _without_spares(found: list[tuple[Run, set[Move]]], taken: set[Move]) -> list[Run]:
    """Later runs go deeper, and often take all that an earlier one does."""
    needed = []
    for run, moves in reversed(found):
        if moves - taken:
            needed.append(run)
            taken |= moves
    return needed[::-1]
