"""Divides a layout into cells: one for each junction, end, crossing and stretch of plain track."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, groupby
from string import ascii_lowercase

from specs.site.layout.entries import ENDS, RAILS, Entry, Kind
from specs.track.graph import FRONT, REAR, Graph, Piece, Run, section_beyond
from specs.track.headings import Headings

Port = tuple[int, bool]
"""1 for the right or -1 for the left, and whether it lies along the cell's own row."""
LEFT, RIGHT = (-1, True), (1, True)
_WORKING = {"power": [], "hand": ["hand"], "undetected": ["hand"], "spring": ["spring"]}


@dataclass(eq=False)
class Cell:
    section: str | None = None
    fitting: Piece | None = None
    """Points, a diamond, a slip, a derailer or an end."""
    ports: dict[int, Port] = field(default_factory=dict)
    """By the fitting's own numbers."""
    letter: str = ""
    """The track goes on at the other cell with this letter."""
    station: str | None = None
    platform: str | None = None
    crossing: str | None = None
    signals: dict[int, Entry] = field(default_factory=dict)
    """By the side at which each stands, which is the way that its trains run."""
    links: dict[Port, tuple["Cell", Port]] = field(default_factory=dict)
    given_row: int | None = None
    given_column: int | None = None
    row: int = 0
    """Even, but for one that floats."""
    column: int = 0
    tucked: float | None = None
    """In a short dead end, which takes no columns: its place among them, close to its points."""
    floats: bool = False
    """It lies on a diagonal between two rows."""
    labelled: bool = False

    @property
    def plain(self) -> bool:
        return not (self.fitting or self.letter or self.crossing)

    @property
    def is_end(self) -> bool:
        return bool(self.letter or (self.fitting and self.fitting.kind in ENDS))

    @property
    def tag(self) -> str:
        """What is written after the name of points that are not ordinary."""
        if not self.fitting:
            return ""
        trap = ["trap"] * (self.fitting.kind is Kind.DERAILER)
        return " ".join([*_WORKING[self.fitting.entry.working], *trap])

    def beside(self, side: int) -> list["Cell"]:
        return [other for port, (other, _) in self.links.items() if port[0] == side]

    @property
    def heel(self) -> int:
        """Of points: the side on which their two legs are."""
        return next(port[0] for port in self.links if not port[1])

    def beyond_leg(self, straight: bool) -> "Cell | None":
        """Of points: any points whose leg is joined to this one."""
        other, port = self.links[self.heel, straight]
        return other if len(other.links) == 3 and other.heel == port[0] else None

    @property
    def square(self) -> list["Cell"]:
        """If it is one of four points that are joined as a double slip is, those four."""
        legs = (True, False) if len(self.links) == 3 else ()
        ahead = [one for leg in legs if (one := self.beyond_leg(leg))]
        behind = [one for far in ahead for leg in legs if (one := far.beyond_leg(leg))]
        four = list(dict.fromkeys([*ahead, *behind]))
        return four if len(behind) == len(four) == 4 and len(set(behind)) == 2 else []

    def swap_legs(self) -> None:
        """Of points: draws the other leg straight."""
        swapped = {(self.heel, leg): (self.heel, not leg) for leg in (True, False)}
        self.ports = {number: swapped.get(port, port) for number, port in self.ports.items()}
        for port, far in [(new, self.links[old]) for old, new in swapped.items()]:
            join(self, port, *far)

    def level(self, port: Port) -> bool:
        """The track leaves by this port horizontally."""
        return port[1] and not self.floats


def join(one: Cell, port: Port, other: Cell, its_port: Port) -> None:
    one.links[port], other.links[its_port] = (other, its_port), (one, port)


def cells_of(graph: Graph) -> list[Cell]:
    """Every link joins a right-hand port to a left-hand one, and none of them form a ring."""
    headings = Headings(graph)
    cell_of: dict[Piece, Cell] = {}
    for run in graph.runs:
        cell_of |= _divided(run, headings.of[run])

    def port_of(piece: Piece, port: int) -> Port:
        return headings.side(piece, port), port in (REAR, FRONT)

    for piece, cell in cell_of.items():
        if piece.kind is Kind.JOINT:
            _turn_about(
                {headings.side(piece, n): far for n, (far, _) in piece.links.items()}, cell_of
            )
            rear = piece.links[REAR][0]
            in_doubt = rear.kind is Kind.JOINT
            cell.section = section_beyond(piece, REAR) if in_doubt else cell_of[rear].section
        if cell.fitting:
            cell.ports = {port: port_of(piece, port) for port in piece.links}
        for number, (other, its_number) in piece.links.items():
            inside = cell_of[other] is cell and not cell.fitting
            if not inside:
                join(cell, port_of(piece, number), cell_of[other], port_of(other, its_number))
    cells = [cell for cell in dict.fromkeys(cell_of.values()) if not _absorbed(cell)]
    for cell in cells:
        _untwist(cell)
    letters = (letter + str(n or "") for n in count() for letter in ascii_lowercase)
    for cell in cells[:]:
        for port in list(cell.links):
            if cell.links[port][1][0] == port[0]:
                cells += _cut(cell, port, next(letters))
    for cell, port in list(_closing_rings(cells)):
        cells += _cut(cell, port, next(letters))
    return cells


def _divided(run: Run, heading: int) -> dict[Piece, Cell]:
    cell_of: dict[Piece, Cell] = {}
    last = None
    for piece in run.pieces:
        entry = piece.entry
        if piece.kind is Kind.SIGNAL:
            last = None
            continue
        cell = Cell(piece.section, station=piece.station, crossing=entry.crossing)
        if piece.kind not in (Kind.PLAIN, Kind.JOINT):
            cell.fitting = piece
        elif last and piece.kind is Kind.PLAIN and _carries_on(last, entry):
            cell = last
        cell.platform = cell.platform or entry.platform
        cell.given_row = cell.given_row if entry.row is None else entry.row
        cell.given_column = cell.given_column if entry.column is None else entry.column
        cell_of[piece] = cell
        last = cell if piece.kind is Kind.PLAIN else None
    for n, (piece, entry) in enumerate(zip(run.pieces, _back_to_back(run), strict=True)):
        if piece.kind is Kind.SIGNAL:
            way = 1 if entry.forward else -1
            rear = run.pieces[n - way] if 0 <= n - way < len(run.pieces) else None
            if rear and rear.kind is Kind.PLAIN and cell_of[rear].plain:
                cell_of[piece] = cell_of[rear]
            else:
                section = section_beyond(piece, REAR if way > 0 else FRONT)
                cell_of[piece] = Cell(section, station=piece.station)
            cell_of[piece].signals[way * heading] = entry
    return {piece: cell_of[piece] for piece in run.pieces}


def _back_to_back(run: Run) -> Iterator[Entry]:
    """Signals that stand at one place are each drawn in rear of it, whichever is written first."""
    for signals, pieces in groupby(run.pieces, lambda piece: piece.kind is Kind.SIGNAL):
        entries = [piece.entry for piece in pieces]
        yield from sorted(entries, key=lambda entry: not entry.forward) if signals else entries


def _turn_about(beside: dict[int, Piece], cell_of: dict[Piece, Cell]) -> None:
    """The same, for two signals that are written on the two sides of a `joint`."""
    if all(p.kind is Kind.SIGNAL and [*cell_of[p].signals] == [way] for way, p in beside.items()):
        one, other = (cell_of[piece] for piece in beside.values())
        one.section, other.section = other.section, one.section
        one.signals, other.signals = other.signals, one.signals


def _carries_on(cell: Cell, entry: Entry) -> bool:
    same = (cell.section, cell.crossing) == (entry.section, entry.crossing)
    return same and (not cell.platform or entry.platform in (None, cell.platform))


def _absorbed(cell: Cell) -> bool:
    """Joins its neighbours to each other, if it shows nothing that one of them does not."""
    given = (cell.given_row, cell.given_column) != (None, None)
    if not cell.plain or cell.signals or cell.platform or given or len(cell.links) != 2:
        return False
    one, other = cell.links.values()
    rails = [c for c, _ in (one, other) if not c.fitting or c.fitting.kind in RAILS]
    if cell in rails or all(c.section != cell.section for c in rails):
        return False
    # A loop that leaves a track and rejoins it needs a row.
    if not (one[1][1] or other[1][1]) and _along(one[0], one[1][0], other[0]):
        return False
    join(*one, *other)
    return True


def _untwist(cell: Cell) -> None:
    """Four points that make a slip are drawn as two straight lines with a cross between them."""
    if square := cell.square:
        for one in square[:2]:
            if one.beyond_leg(one is square[0]) is not cell:
                one.swap_legs()
        twin = next(one for one in square[2:] if one is not cell)
        if twin.beyond_leg(True) is not square[1]:
            twin.swap_legs()


def _along(cell: Cell, side: int, wanted: Cell) -> bool:
    for _ in range(30):
        if cell is wanted or (side, True) not in cell.links:
            break
        cell, port = cell.links[side, True]
        if port != (-side, True):
            return False
    return cell is wanted


def _cut(cell: Cell, port: Port, letter: str) -> Iterator[Cell]:
    for one, its_port in ((cell, port), cell.links[port]):
        end = Cell(one.section, letter=letter, station=one.station)
        join(one, its_port, end, (-its_port[0], True))
        yield end


def _closing_rings(cells: list[Cell]) -> Iterator[tuple[Cell, Port]]:
    """A depth-first search with its own stack, as a line may be thousands of cells long."""
    on_path: dict[Cell, bool] = {}
    for first in (cell for cell in cells if cell not in on_path):
        on_path[first] = True
        path = [(first, [(1, False), RIGHT])]
        while path:
            cell, ports = path[-1]
            if not ports:
                on_path[path.pop()[0]] = False
            elif (port := ports.pop()) in cell.links:
                other = cell.links[port][0]
                if other not in on_path:
                    on_path[other] = True
                    path.append((other, [(1, False), RIGHT]))
                elif on_path[other]:
                    yield cell, port
