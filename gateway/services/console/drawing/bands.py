"""Windows on a canvas: the whole of it, or bands as wide as a page."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, pairwise

from gateway.services.console.drawing.canvas import Box, Canvas, Post, Stroke, Symbol, bounds

BAND_WIDTH = 1100
WHOLE_WIDTH = 1400
"""A canvas up to this wide is not cut."""
_STEP, _TILE = 4, 1500


@dataclass(frozen=True)
class Band:
    box: Box
    strokes: list[Stroke]
    posts: list[Post]
    symbols: list[Symbol]

    @property
    def sections(self) -> dict[str | None, list[list[Stroke]]]:
        """The rails of each, in sets that are always lit alike."""
        sets: dict[str | None, dict[object, list[Stroke]]] = defaultdict(lambda: defaultdict(list))
        for stroke in self.strokes:
            sets[stroke.section][stroke.needs, stroke.blade, stroke.between].append(stroke)
        return {section: list(alike.values()) for section, alike in sets.items()}

    def of(self, kind: str) -> list[Symbol]:
        return [symbol for symbol in self.symbols if symbol.kind == kind]


def whole(canvas: Canvas) -> Band:
    """Its signals and symbols are in order from left to right."""
    posts = sorted(canvas.posts, key=lambda post: (post.x, post.box.y))
    symbols = sorted(canvas.symbols, key=lambda symbol: (symbol.box.x, symbol.box.y))
    return Band(canvas.box, canvas.strokes, posts, symbols)


def tiles_of(band: Band) -> list[Band]:
    """A browser skips a group that is out of sight, but must paint all of any other."""
    tiles: dict[float, Band] = defaultdict(lambda: Band(band.box, [], [], []))
    starts: dict[str | None, float] = {}
    for stroke in band.strokes:
        tiles[starts.setdefault(stroke.section, stroke.box.x) // _TILE].strokes.append(stroke)
    for post in band.posts:
        tiles[post.x // _TILE].posts.append(post)
    for symbol in band.symbols:
        tiles[symbol.box.x // _TILE].symbols.append(symbol)
    return [tiles[n] for n in sorted(tiles)]


def bands_of(canvas: Canvas) -> Iterator[Band]:
    """A track that is cut has one number at both of its ends."""
    everything, numbers = whole(canvas), count(1)
    cuts = dict(_cuts(everything))
    marks = {
        x: [(y, str(next(numbers))) for y in levels] if len(levels) > 1 else []
        for x, levels in cuts.items()
    }
    for left, right in pairwise([everything.box.left, *cuts, everything.box.right]):
        strokes = [
            replace(one, points=tuple((min(max(x, left), right), y) for x, y in one.points))
            for one in everything.strokes
            if any(x > left for x, _ in one.points) and any(x < right for x, _ in one.points)
        ]
        posts = [one for one in everything.posts if left < one.box.x <= right]
        symbols = [one for one in everything.symbols if left < one.box.x <= right]
        symbols += (
            Symbol("onward", text, Box.around(x + 10 * way, y, 20, 20), text=text)
            for x, way in ((left, -1), (right, 1))
            for y, text in marks.get(x, ())
        )
        yield Band(bounds([*strokes, *posts, *symbols]), strokes, posts, symbols)


def _cuts(band: Band) -> Iterator[tuple[float, list[float]]]:
    """Each misses every symbol and diagonal, and crosses few tracks. It comes with their levels."""
    levels: dict[int, set[float]] = defaultdict(set)
    boxes = [post.box for post in band.posts] + [symbol.box for symbol in band.symbols]
    spans = [(box.left, box.right) for box in boxes]
    for one, other in (pair for stroke in band.strokes for pair in pairwise(stroke.points)):
        left, right = sorted((one[0], other[0]))
        if one[1] != other[1]:
            spans.append((left, right))
        for step in range(int(left // _STEP), int(right // _STEP) + 2):
            levels[step].add(one[1])
    barred = {n for a, b in spans for n in range(int(a // _STEP) + 1, int(b // _STEP) + 1)}
    free = [n * _STEP for n in sorted(levels) if n not in barred]
    start, most = band.box.left, WHOLE_WIDTH
    while band.box.right - start > most:
        later = [x for x in free if start + BAND_WIDTH / 2 < x < band.box.right - BAND_WIDTH / 4]
        if not later:
            return
        within = [x for x in later if x <= start + BAND_WIDTH] or later[:1]
        start, most = min(within, key=lambda x: (len(levels[x // _STEP]), -x)), BAND_WIDTH
        yield start, sorted(levels[int(start // _STEP)])
