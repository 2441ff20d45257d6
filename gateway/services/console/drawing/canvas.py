"""What a template draws, and the room that each thing takes. A unit is a pixel at natural size."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count, pairwise, product
from math import dist
from unicodedata import east_asian_width

from specs.site import Site
from specs.site.station import Setting

Point = tuple[float, float]

RISE, RUN = 46, 30
"""Half the way from one row to the next, and how far a diagonal runs in that."""
NEAR, FAR = 10, 42
"""From a track to the two edges of what stands beside it."""
BERTH, COUNTDOWN = 50, 36
"""Their widths: six characters, and four."""
TARGET = 24
"""The least that a finger can hit."""
_LETTERS = 16
_TILE = 64


def short(name: str, most: int = _LETTERS) -> str:
    """Names that begin alike usually end differently."""
    return name if len(name) <= most else "…" + name[1 - most :]


def width_of(text: str, size: int = 12) -> int:
    """Every monospaced font is within 0.61 of its size, and twice that for kanji."""
    return round(0.61 * size * sum(1 + (east_asian_width(c) in "WF") for c in text)) + 1


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def around(x: float, y: float, width: float, height: float) -> "Box":
        return Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @staticmethod
    def over(points: Iterable[Point], margin: float = 0) -> "Box":
        xs, ys = zip(*points, strict=True)
        return Box(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def moved(self, x: float, y: float) -> "Box":
        return Box(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


def beside(x: float, y: float, width: float, side: int) -> Box:
    """Above the track at `y` if `side` is -1, and below it if 1."""
    return Box.around(x, y + side * (NEAR + FAR) / 2, width, FAR - NEAR)


@dataclass(frozen=True)
class Stroke:
    points: tuple[Point, ...]
    section: str | None
    needs: frozenset[Setting] = frozenset()
    """How points must lie for a train to run over it."""
    blade: Setting | None = None
    """It is a gap unless the points lie so."""
    between: tuple[str | None, ...] = ()
    """In a diamond or a slip: the sections that it leads to."""

    @property
    def box(self) -> Box:
        return Box.over(self.points, 5)

    @property
    def path(self) -> str:
        return "M" + "L".join(f"{round(x, 1):g} {round(y, 1):g}" for x, y in self.points)


@dataclass(frozen=True)
class Symbol:
    kind: str
    """Which of the template's macros draws it."""
    name: str
    box: Box
    way: int = 1
    """1 if it points to the right."""
    side: int = 1
    """1 if it is below its track."""
    text: str = ""
    tag: str = ""


@dataclass(frozen=True)
class Post:
    """A signal or a board. It stands in rear of (x, y), with its head towards that place."""

    name: str
    kind: str
    way: int
    side: int
    lamps: int = 1
    subsidiary: bool = False
    indicators: tuple[str, ...] = ()
    x: float = 0
    y: float = 0

    @staticmethod
    def of(site: Site, name: str, kind: str, way: int) -> "Post":
        """On the driver's left, but on the right in North America."""
        post = Post(name, kind, way, way if site.rules == "us" else -way)
        if spec := site.signals.get(name):
            lamps, subsidiary = 1 + bool(spec.double_yellow), bool(spec.subsidiary)
            return replace(post, lamps=lamps, subsidiary=subsidiary, indicators=(*spec.indicators,))
        return post

    @property
    def text(self) -> str:
        return short(self.name)

    @property
    def foot(self) -> int:
        return 14 + 17 * self.lamps + 20 * self.subsidiary

    @property
    def indicator_width(self) -> int:
        return max((6 + width_of(key[:6], 10) for key in self.indicators), default=0)

    @property
    def width(self) -> int:
        return max(self.foot + 8 + width_of(self.text), self.indicator_width + 8 + COUNTDOWN)

    @property
    def box(self) -> Box:
        return beside(self.x - self.way * self.width / 2, self.y, self.width - 2, self.side)


class Canvas:
    """One piece of railway that is joined to no other."""

    def __init__(self) -> None:
        self.strokes: list[Stroke] = []
        self.posts: list[Post] = []
        self.symbols: list[Symbol] = []
        self._taken: dict[tuple[int, int], list[Box]] = defaultdict(list)

    @property
    def box(self) -> Box:
        return bounds([*self.strokes, *self.posts, *self.symbols])

    def lay(self, stroke: Stroke) -> None:
        self.strokes.append(stroke)
        for one, other in pairwise(stroke.points):
            steps = 1 if one[1] == other[1] else 1 + int(dist(one, other) / 5)
            along = (between(one, other, n / steps) for n in range(steps + 1))
            for pair in pairwise(along):
                self._take(Box.over(pair, 3))

    def stand(self, post: Post, x: float, y: float) -> None:
        self.posts.append(post := replace(post, x=x, y=y))
        self._take(post.box)

    def put(self, symbol: Symbol) -> None:
        self.symbols.append(symbol)
        self._take(symbol.box)

    def fit(self, symbol: Symbol) -> None:
        """Where it asks to be, or else at the nearest place that is free."""
        boxes = (symbol.box.moved(x, y) for x, y in _outwards())
        self.put(replace(symbol, box=next(filter(self._free, boxes))))

    def _free(self, box: Box) -> bool:
        return not any(box.meets(one) for tile in _tiles(box) for one in self._taken.get(tile, ()))

    def _take(self, box: Box) -> None:
        for tile in _tiles(box):
            self._taken[tile].append(box)


def bounds(things: Iterable[Stroke | Post | Symbol]) -> Box:
    boxes = [thing.box for thing in things]
    return Box.over((p for b in boxes for p in ((b.left, b.top), (b.right, b.bottom))), 8)


def between(one: Point, other: Point, share: float) -> Point:
    return one[0] + (other[0] - one[0]) * share, one[1] + (other[1] - one[1]) * share


def _tiles(box: Box) -> Iterator[tuple[int, int]]:
    across = range(int(box.left // _TILE), int(box.right // _TILE) + 1)
    return product(across, range(int(box.top // _TILE), int(box.bottom // _TILE) + 1))


def _outwards() -> Iterator[Point]:
    """Along a track sooner than away from it."""
    for ring in count():
        for y in sorted(range(-ring, ring + 1), key=abs):
            x = ring - abs(y)
            yield from dict.fromkeys([(8 * x, 6 * y), (-8 * x, 6 * y)])
