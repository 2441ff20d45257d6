"""Single slips in the rows of a site's control table."""

import csv
import io

from specs.formats.control_tables.listing import as_csv, rows_of

OTHER = {"normal": "reverse", "reverse": "normal"}


def rows_for(site):
    return list(csv.DictReader(io.StringIO(as_csv(rows_of(site)))))


def saved(folder, rows):
    with (path := folder / "table.csv").open("w", newline="") as file:
        (writer := csv.DictWriter(file, rows[0])).writeheader()
        writer.writerows(rows)
    return path


def flipped(word):
    name, _, lie = word.partition(":")
    return f"{name}:{OTHER[lie]}"


def slips_in(row, site, chance):
    """Each as its kind, the column, what that then holds, and words that the finding must have."""
    cells = {column: text.split() for column, text in row.items()}
    sections, named = cells["sections"], " ".join(row.values()).replace(":", " ").split()
    for column in ("sections", "points", "overlap", "flank", "conflicts", "outer_approach"):
        for n, word in enumerate(words := cells[column]):
            left = words[:n] + words[n + 1 :]
            if left or column != "sections":
                yield f"missing from {column}", column, left, ""
            if ":" in word:
                yield f"wrong way in {column}", column, [*left, flipped(word)], word
    for n in range(len(sections) - 1):
        swapped = [*sections[:n], sections[n + 1], sections[n], *sections[n + 2 :]]
        yield "misordered", "sections", swapped, "out of order"
    strangers = [name for name in site.sections if name not in named]
    extra, at = chance.choice(strangers), chance.randint(0, len(sections))
    yield "extra section", "sections", [*sections[:at], extra, *sections[at:]], ""
    yield "extra flank", "flank", [*cells["flank"], extra], "only restricts"
    for points in [name for name in site.points if name not in named][:2]:
        yield "extra points", "points", [*cells["points"], f"{points}:normal"], points
    exits = [name for name in (*site.signals, *site.every_end) if name != row["exit"]]
    for name in chance.sample(exits, 3):
        yield "wrong exit", "exit", [name], ""
    yield (
        "wrong entry",
        "entry",
        [chance.choice([s for s in site.signals if s != row["entry"]])],
        "",
    )
    yield "wrong berth", "approach", [extra], "approach"
