"""The simulated world as text: what somebody standing beside the line would see."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from gateway.simulation.equipment import CrossingEquipment
from gateway.simulation.railway import Journey
from gateway.simulation.trains import Line
from gateway.simulation.world import World
from specs.files.units import KMH


def sights(world: World) -> dict[str, str]:
    """Each thing that can be seen, and how it stands. A change of one is worth a line of text."""
    seen = {
        f"{name} {part}": text
        for name, crossing in world.crossings.items()
        for part, text, _ in _parts(crossing)
    }
    occupied = world.occupied()
    seen |= {f"section {s}": "occupied" if s in occupied else "clear" for s in world.site.sections}
    seen |= {f"points {name}": one.lie or "moving" for name, one in world.railway.points.items()}
    return seen


def picture(world: World, width: int) -> RenderableType:
    table = Table.grid(padding=(0, 2))
    for name, crossing in world.crossings.items():
        cells = (Text.assemble(f"{part} ", (text, style)) for part, text, style in _parts(crossing))
        table.add_row(Text(crossing.spec.name or name, "bold"), *cells)
    trains = map(_whereabouts, world.railway.journeys)
    return Group(*(_strip(world, line, width) for line in world.lines), *trains, Text(), table)


def _whereabouts(journey: Journey) -> Text:
    where, speed = ", ".join(sorted(journey.occupied())), journey.train.speed_mps * KMH
    bound_for = journey.signal or journey.buffers or "the end"
    return Text(f"Train for {bound_for} at {speed:.0f} km/h: {where}", "cyan")


def _parts(crossing: CrossingEquipment) -> Iterator[tuple[str, str, str]]:
    if crossing.spec.warning:
        yield (
            ("lights", "FLASHING", "bold red") if crossing.lights_on else ("lights", "off", "green")
        )
    for part, barrier in zip(("barriers", "exit barriers"), crossing.barriers, strict=False):
        text, style = {0.0: ("down", "red"), 1.0: ("up", "green")}.get(
            barrier.raised, ("moving", "yellow")
        )
        yield part, text, style
    if crossing.spec.obstruction:
        lit = crossing.signalling
        yield "obstruction signal", "LIT" if lit else "dark", "bold red" if lit else "green"


def _strip(world: World, line: Line, width: int) -> Text:
    occupied, cell_m = line.occupied(), line.length_m / width
    cells = [("─", "")] * width
    for name, start_m, end_m in line.spans(from_a=True):
        for index in range(int(start_m / cell_m), min(width, round(end_m / cell_m))):
            cells[index] = ("━", "red") if name in occupied else ("─", "dim")
    for name, start_m, end_m in line.spans(from_a=True):
        if name in line.islands:
            closed = world.crossings[line.islands[name]].lights_on
            cells[int((start_m + end_m) / 2 / cell_m)] = (
                ("╳", "bold red") if closed else ("║", "green")
            )
    for train in line.trains:
        head = int(train.head_m / cell_m)
        for index in range(max(0, int((train.head_m - train.length_m) / cell_m)), head + 1):
            if index < width:
                shape = ("▶" if train.from_a else "◀") if index == head else "█"
                cells[index if train.from_a else width - 1 - index] = (shape, "bold cyan")
    return Text.assemble(*cells)
