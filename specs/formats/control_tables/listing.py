"""The control table that a site runs, as rows for a file that the reader takes back."""

import csv
import io

from specs.formats.control_tables.reader import LISTS
from specs.site import Site
from specs.track.route_conflicts import all_conflicts

HEADINGS = ("route", "kind", "entry", "exit", *LISTS, "always_timed", "conflicts")
# Of a spreadsheet's columns, in characters. Longer cells wrap.
_WIDEST = 50


def rows_of(site: Site) -> list[list[str]]:
    routes = site.routes
    conflicts, place = all_conflicts(routes), {name: n for n, name in enumerate(routes)}
    return [
        [
            *(name, route.kind, route.entry, route.exit),
            *(" ".join(map(str, getattr(route, key))) for key in LISTS),
            "yes" if route.always_timed else "",
            " ".join(sorted(conflicts[name], key=place.__getitem__)),
        ]
        for name, route in routes.items()
    ]


def notes_on(site: Site) -> list[str]:
    """What a person who signs the table must know besides its rows."""
    if (layout := site.layout) is None:
        return ["This site has no layout, so its table has not been checked against any track."]
    rule = layout.overlap if layout.overlap == "by speed" else f"{layout.overlap:g} m"
    return [
        f"Overlaps: {rule if layout.overlap else 'none'}, except where a signal gives its own.",
        *(f"{name} joins {', '.join(parts)}." for name, parts in layout.join.items()),
        *(
            [f"Excluded from the derived routes: {', '.join(layout.exclude)}."]
            * bool(layout.exclude)
        ),
    ]


def as_csv(rows: list[list[str]]) -> str:
    """No cell needs guarding from a spreadsheet: a name never starts as a formula does."""
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows([HEADINGS, *rows])
    return text.getvalue()


def as_xlsx(rows: list[list[str]]) -> bytes:
    from openpyxl import Workbook  # Heavy.
    from openpyxl.styles import Alignment, Font

    sheet = (book := Workbook()).active
    sheet.title, sheet.freeze_panes = "Control table", "B2"
    for row in (HEADINGS, *rows):
        sheet.append(row)
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        width = min(_WIDEST, 2 + max(len(cell.value) for cell in column))
        sheet.column_dimensions[column[0].column_letter].width = width
        for cell in column:
            cell.number_format, cell.alignment = "@", Alignment(wrap_text=True, vertical="top")
    book.save(data := io.BytesIO())
    return data.getvalue()
