"""A run curve as a table: a railway's own, or one that we export."""

from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from specs.errors import InputError
from specs.files.table_file import number, read_table
from specs.files.units import KMH
from specs.formats.timetables.plan import seconds_of
from specs.physics.run_curve import Curve

COLUMNS = {
    "km": ("post", "kilometre post", "post km", "キロ程"),
    "time_s": ("time", "seconds", "時間"),
    "speed_kmh": ("speed", "km/h", "速度"),
}
_FASTEST_MPS = 200


def read_curve(path: Path) -> tuple[int, Curve]:
    """Returns 1 if its posts rise. If they fall, -1, with the curve's posts negated."""
    table = read_table(path, COLUMNS, ("km", "time_s"))
    rows = list(table.rows)
    posts = [1000 * row.read("km", number) for row in rows]
    if len(set(posts)) < 2:
        raise InputError.at(path, table.line, "a run curve needs at least two kilometre posts")
    heading = 1 if posts[-1] > posts[0] else -1
    posts, times = [heading * post for post in posts], [r.read("time_s", _seconds) for r in rows]
    means = []
    for row, (here, there), (then, now) in zip(
        rows[1:], pairwise(posts), pairwise(times), strict=True
    ):
        if there < here or now < then:
            raise row.fault("list the rows in running order, with the time since the start")
        if there - here > _FASTEST_MPS * (now - then):
            raise row.fault("no train is this fast; posts are in km, and times in seconds")
        means.append((there - here) / (now - then or 1))
    speeds = [
        abs(row.read("speed_kmh", number)) / KMH if row.get("speed_kmh") else mean
        for row, mean in zip(rows, [means[0], *means], strict=True)
    ]
    return heading, Curve(posts, speeds, times)


def as_table(curve: Curve, posts_m: Iterable[float]) -> bytes:
    lines = [",".join(COLUMNS)]
    for post_m in posts_m:
        for speed, time_s in dict.fromkeys([curve.at(post_m), curve.at(post_m, leaving=True)]):
            lines.append(f"{post_m / 1000:.4f},{time_s:.2f},{speed * KMH:.1f}")
    return "".join(f"{line}\r\n" for line in dict.fromkeys(lines)).encode()


def _seconds(text: str) -> float:
    """With one colon it is minutes and seconds, as running times are written."""
    if ":" in text:
        return seconds_of(text if text.count(":") > 1 else f"0:{text.zfill(5)}")
    return number(text)
