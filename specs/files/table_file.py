"""The one reader for users' tables: text with commas, semicolons or tabs, or a spreadsheet."""

import csv
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import TypeVar

from specs.errors import InputError
from specs.files.text import decode, read_bytes

MOST_BYTES = 32 * 2**20
MOST_UNPACKED_BYTES = 256 * 2**20
MOST_TITLE_ROWS = 50
MOST_COLUMNS = 16_384
MOST_SHEET_CELLS = 20_000_000

_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILLED_CELL = re.compile(
    rb'<(?:\w+:)?c [^<>]{0,200}?\br="([A-Z]{1,7})(\d{1,10})"[^<>]{0,200}(?<!/)>(?!</)'
)
Value = TypeVar("Value")
_FORMULAS = ("=", "+", "-", "@")
Grid = Iterable[tuple[int, Sequence[str]]]
"""Rows, each with the line on which it starts."""


@dataclass(frozen=True, slots=True)
class Record:
    """A row that can say where it is."""

    file: Path | str
    line: int
    cells: dict[str, str]
    """By column. Empty ones are left out."""

    def __getitem__(self, column: str) -> str:
        if column not in self.cells:
            raise self.fault(f"{column} is empty; fill it in")
        return self.cells[column]

    def get(self, column: str) -> str:
        return self.cells.get(column, "")

    def read(self, column: str, convert: Callable[[str], Value]) -> Value:
        try:
            return convert(self[column])
        except ValueError as error:
            raise self.fault(f"{column}: {error}") from None

    def fault(self, message: str) -> InputError:
        return InputError.at(self.file, self.line, message)


@dataclass(frozen=True)
class Table:
    rows: Iterator[Record]
    """Read as they are asked for, so a fault in one is raised only then."""
    line: int
    """That of the header."""
    unread: list[str]
    """The headings of columns that were not asked for."""
    columns: set[str]


def read_table(
    path: Path | str, columns: Mapping[str, Collection[str]], required: Collection[str]
) -> Table:
    """`columns` gives each one's other spellings. Case, spaces and punctuation never matter."""
    return parse_table(read_bytes(path, MOST_BYTES), path, columns, required)


def parse_table(
    data: bytes,
    path: Path | str,
    columns: Mapping[str, Collection[str]],
    required: Collection[str],
    choices: Sequence[Collection[str]] = ((),),
) -> Table:
    """It needs all the columns of one of the `choices` too."""
    known = {heading_key(word): name for name, words in columns.items() for word in (name, *words)}
    grids = (
        _sheets(data, path) if data.startswith(_SPREADSHEETS) else _splits(decode(data, path), path)
    )
    tables: list[Table] = []
    nearest: tuple[int, set[str]] = (1, set())
    for grid in grids:
        rows = iter(grid)
        for _, (line, cells) in zip(range(MOST_TITLE_ROWS), rows, strict=False):
            names = [known.get(heading_key(cell)) for cell in cells]
            found = {name for name in required if name in names}
            if found == set(required) and any(set(names) >= set(one) for one in choices):
                tables.append(_table(path, line, cells, names, rows))
                break
            if len(found) > len(nearest[1]):
                nearest = line, found
    if len(tables) > 1 and data.startswith(_SPREADSHEETS):
        raise InputError.at(
            path, None, f"{len(tables)} sheets hold such a table; keep one to a file"
        )
    if not tables:
        required = [*required, *choices[0]]
        missing = ", ".join(name for name in required if name not in nearest[1])
        raise InputError.at(
            path,
            nearest[0],
            f"no row of headings names {missing}; "
            f"the table needs the columns {', '.join(required)}",
        )
    return max(tables, key=lambda table: len(table.columns))


def _table(
    path: Path | str, line: int, headings: Sequence[str], names: Sequence[str | None], rest: Grid
) -> Table:
    for name in filter(None, names):
        if names.count(name) > 1:
            raise InputError.at(path, line, f"two columns are headed {name}; keep one")
    unread = [cell.strip() for cell, name in zip(headings, names, strict=True) if not name]
    return Table(
        _rows(path, headings, names, rest), line, [*filter(None, unread)], {*filter(None, names)}
    )


def _rows(
    path: Path | str, headings: Sequence[str], names: Sequence[str | None], grid: Grid
) -> Iterator[Record]:
    headings = [heading.strip() for heading in headings]
    for line, given in grid:
        cells = [cell.strip() for cell in given]
        if any(cells[len(headings) :]):
            advice = "put quotes round a cell that holds the separator"
            raise InputError.at(
                path, line, f"this row has more cells than there are headings; {advice}"
            )
        if any(cells) and cells != headings:  # A printed table repeats them on each page.
            yield Record(
                path,
                line,
                {name: cell for name, cell in zip(names, cells, strict=False) if name and cell},
            )


def number(cell: str) -> float:
    """With a decimal point or a decimal comma."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace(",", ".").strip()
    if not re.fullmatch(r"[+-]?(\d{1,20}\.?\d*|\.\d+)([eE][+-]?\d\d?)?", text):
        raise ValueError(f"'{cell[:40]}' is not a number")
    return float(text)


def as_text(cell: str) -> str:
    """For a table that we write. A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell.lstrip("' \t\r\n").startswith(_FORMULAS) else cell


def as_typed(cell: str) -> str:
    """Undoes `as_text`."""
    return cell.removeprefix("'") if cell.lstrip("' \t\r\n").startswith(_FORMULAS) else cell


def heading_key(heading: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", heading[:200]).casefold())


def _splits(text: str, path: Path | str) -> Iterator[Grid]:
    """The true separator makes the most headings come out."""
    if not text or text.isspace():
        raise InputError.at(path, 1, "the file is empty")
    csv.field_size_limit(max(len(text), csv.field_size_limit()))

    def rows(separator: str) -> Grid:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        line = 1
        for cells in reader:
            if len(cells) > MOST_COLUMNS:
                raise InputError.at(path, line, f"a row may have {MOST_COLUMNS} cells at most")
            if (
                any(cell.count("\n") > 1 and cell.count(separator) > 1 for cell in cells)
                and text.count('"') % 2
            ):
                raise InputError.at(path, line, "a quotation mark here is never closed")
            yield line, cells
            line = reader.line_num + 1

    return map(rows, ",;\t")


def _sheets(data: bytes, path: Path | str) -> Iterator[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _require_small(zipfile.ZipFile(io.BytesIO(data)), path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield [(line, [*map(_cell, row)]) for line, row in enumerate(rows, 1)]
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError.at(
            path, None, f"this spreadsheet cannot be read ({error}); save it again as xlsx or CSV"
        ) from None


def _require_small(book: zipfile.ZipFile, path: Path | str) -> None:
    """The reader makes room for every cell up to the furthest, so one stray can use all memory."""
    if sum(member.file_size for member in book.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError.at(
            path, None, f"it unpacks to more than the limit of {MOST_UNPACKED_BYTES >> 20} MB"
        )
    for name in (name for name in book.namelist() if "worksheets/" in name):
        columns, rows = {b"A"}, 1
        for cell in _FILLED_CELL.finditer(book.read(name)):
            columns.add(cell[1])
            rows = max(rows, int(cell[2]))
        last = max(columns, key=lambda letters: (len(letters), letters))
        width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
        if width * rows > MOST_SHEET_CELLS:
            raise InputError.at(
                path,
                None,
                f"a sheet reaches column {last.decode()} and row {rows}, which is over the limit "
                f"of {MOST_SHEET_CELLS} cells; delete what is stray, or save it as CSV",
            )


def _cell(value: object) -> str:
    """A spreadsheet stores the name 21 as the number 21.0, and 25:10 as a duration."""
    if isinstance(value, timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return unicodedata.normalize("NFC", text)
