"""The room that one cell needs, and how the track leaves it.

Room is kept in lanes: three for each row, which are its track and a strip on each side of that.
"""

from dataclasses import dataclass, field

from gateway.services.console.drawing import labels
from gateway.services.console.drawing.canvas import BERTH, RISE, RUN, Point, Post, short, width_of
from gateway.services.console.drawing.cells import Cell, Port
from specs.site import Site
from specs.site.layout.entries import WORKED

HEEL, TOE = 44, 16
KNEE = 10
"""The level track next to a bend."""
_PLATFORM = 84


@dataclass
class Shape:
    """Plain track stretches, and is measured from its two ends. All else is from its middle."""

    cell: Cell
    posts: list[Post]
    least: float = 0
    reach: dict[int, float] = field(default_factory=lambda: {-1: 0, 1: 0})
    """Of its level track, to each side."""
    arms: dict[Port, list[Point]] = field(default_factory=dict)
    """Each goes as far as the level at which it meets its neighbour's."""
    lanes: dict[int, tuple[float, float]] = field(default_factory=dict)
    label_at: tuple[float, int] = (0, 1)
    """How far along its section's name is, and on which side."""
    points_at: tuple[float, int] = (0, -1)
    platform_side: int = -1
    left: float = 0
    right: float = 0

    @property
    def stretches(self) -> bool:
        return self.cell.plain and not self.cell.floats

    @property
    def y(self) -> float:
        return self.cell.row * RISE

    def arm(self, port: Port) -> list[Point]:
        start = self.right if port[0] > 0 else self.left
        line = [
            ((self.left + self.right) / 2, self.y),
            *((start + x, y) for x, y in self.arms[port]),
        ]
        return list(dict.fromkeys(line))

    def taken_by_posts(self, side: int) -> int:
        return sum(post.width for post in self.posts if post.side == side)

    def keep(self, lane: int, *xs: float) -> None:
        xs += self.lanes.get(lane, ())
        self.lanes[lane] = min(xs), max(xs)


def shape_of(cell: Cell, site: Site, platform_side: int) -> Shape:
    posts = [Post.of(site, one.name, one.signal, way) for way, one in cell.signals.items()]
    shape = Shape(cell, posts, platform_side=platform_side)
    label = 8 + max(BERTH + 8, labels.section_width(cell.section or "")) if cell.labelled else 0
    if cell.floats:
        _floating(shape, label)
    elif shape.stretches:
        _plain(shape)
    elif cell.is_end:
        way = -next(iter(cell.links))[0]
        shape.reach |= {
            -way: KNEE,
            way: labels.end_width(cell.fitting.name if cell.fitting else ""),
        }
    elif cell.crossing:
        shape.reach = {-1: max(labels.LIGHTS, labels.ROAD + label) + 4, 1: labels.LIGHTS + 4}
        shape.label_at = -labels.ROAD - label / 2, 1
    else:
        _fitting(shape, label)
    if not cell.floats:
        for lane in (0,) if cell.fitting and not cell.is_end else (-1, 0, 1):
            shape.keep(2 * cell.row + lane, -shape.reach[-1], shape.reach[1])
    for port in cell.links:
        _reach_out(shape, port)
    return shape


def platform_width(cell: Cell) -> int:
    return max(_PLATFORM, 20 + width_of(short(cell.platform), 11)) if cell.platform else 0


def _plain(shape: Shape) -> None:
    cell = shape.cell
    taken = {side: shape.taken_by_posts(side) for side in (1, -1)}
    taken[shape.platform_side] += platform_width(cell)
    if cell.labelled:
        side = -shape.platform_side if cell.platform else min(taken, key=taken.__getitem__)
        taken[side] += 10 + labels.section_width(cell.section or "")
        shape.label_at = 0, side
    shape.least = max(*taken.values(), (BERTH + 30) * cell.labelled, 20) + 4 * bool(shape.posts)


def _fitting(shape: Shape, label: int) -> None:
    """Its section's name lies behind the branch, and its own name across the track from that."""
    cell = shape.cell
    branch = max((port for port in cell.links if not port[1]), default=None)
    way = branch[0] if branch else 1
    side = -1 if branch and _meeting_row(cell, branch) < cell.row else 1
    worked = cell.fitting and cell.fitting.kind in WORKED
    name = labels.points_width(cell.fitting.machine, cell.tag) if cell.fitting and worked else 0
    if len(cell.links) == 3:
        # The names of a scissors' diamond go behind its points.
        scissors = branch and len((far := cell.links[branch][0]).links) == 4 and far.floats
        heel = RUN if scissors or cell.square else HEEL
        along, clear = -way * max(0, name / 2 - heel + 4), TOE / 2
        toe = max(TOE, name / 2 - way * along + 2, (clear + label) * bool(label)) + 70 * bool(
            scissors
        )
        shape.reach = {way: heel, -way: toe}
    else:
        along, clear = (6 + name / 2, RUN - 6) if branch else (0, TOE)
        shape.reach = {
            -1: max(HEEL, clear + label, name / 2 - along),
            1: max(HEEL, along + name / 2),
        }
    shape.points_at, shape.label_at = (along, -side), (-way * (clear + label / 2), side)
    shape.keep(2 * cell.row - side, along - name / 2, along + name / 2)
    shape.keep(2 * cell.row + side, 0, -way * shape.reach[-way])
    if cell.platform:
        shape.reach[-way] += platform_width(cell)
        shape.platform_side = side
        shape.keep(2 * cell.row + side, -way * shape.reach[-way])


def _floating(shape: Shape, label: int) -> None:
    """Its names go in the crook of the points on its left."""
    cell = shape.cell
    side = 1 if cell.beside(-1)[0].row > cell.row else -1
    shape.label_at = label / 2 + 4, side
    if label and len(cell.links) == 2:
        shape.keep(2 * (cell.row + side) - side, 0, label + BERTH + 8)


def _meeting_row(cell: Cell, port: Port) -> int:
    """The row of the level part of the track between two cells. In a crossover it has no length."""
    (left, its_port), (right, port) = sorted(
        [cell.links[port], (cell, port)], key=lambda e: -e[1][0]
    )
    if left.row == right.row and not (left.floats or right.floats):
        return left.row + (not (port[1] and its_port[1]))
    if right.level(port) or right.floats:
        return right.row
    if left.level(its_port) or left.floats:
        return left.row
    return left.row + (1 if right.row > left.row else -1)


def _reach_out(shape: Shape, port: Port) -> None:
    cell, way = shape.cell, port[0]
    row, last = cell.row, _meeting_row(cell, port)
    x = way * (shape.reach[way] + KNEE * (row != last)) if cell.level(port) else 0
    arm = [(0, shape.y), (x, shape.y)]
    shape.keep(2 * row, x)
    while row != last:
        step = 1 if last > row else -1
        shape.keep(2 * (row + step) - step if row % 2 else 2 * row + step, x, x + way * RUN)
        row, x = row + step, x + way * RUN
        if row % 2 == 0:
            shape.keep(2 * row, x - KNEE, x + KNEE)
    if last != cell.row:
        arm += [(x, row * RISE)] + [(x + way * KNEE, row * RISE)] * (row % 2 == 0)
    shape.arms[port] = list(dict.fromkeys(arm))
