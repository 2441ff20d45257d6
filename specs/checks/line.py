"""What can be wrong with a line. Most of it would make an alarm late."""

from itertools import pairwise

from specs.errors import Problems
from specs.files.explanations import suggestion
from specs.files.units import KMH
from specs.physics.run_curve import StallError, run_curve
from specs.site import Site
from specs.site.line import Line, Quickest, TrainType


def line_problems(site: Site) -> Problems:
    if (line := site.line) is None:
        if site.workers.sirens:
            yield ("workers", "sirens"), "a siren needs a `line` for its parties to work on"
        return
    yield from _tracks(site, line)
    for key in ("stations", "limits", "gradients"):
        parts = getattr(line, key)
        listed = parts.items() if isinstance(parts, dict) else enumerate(parts)
        for (_, one), (at, other) in pairwise(sorted(listed, key=lambda pair: pair[1].from_m)):
            if other.from_m < one.to_m:
                yield ("line", key, at), "this overlaps another; end one where the next begins"
    for name, kind in line.types.items():
        if fault := _beyond_the_line(line, kind):
            yield ("line", "types", name), fault
    if line.posts:
        from specs.track.chainage import Chainage  # Heavy, and few sites need it.

        try:
            Chainage(line)
        except ValueError as error:
            yield ("line", "posts"), str(error)


def _tracks(site: Site, line: Line) -> Problems:
    seen: set[str] = set()
    for name, track in line.tracks.items():
        here = ("line", "tracks", name)
        for block in track.blocks:
            if block in seen:
                yield (*here, "blocks", block), f"{block} is on another track too; list it once"
            elif "/" not in block and block not in site.sections:
                hint = suggestion(block, site.sections)
                yield (*here, "blocks", block), f"there is no section '{block}'; {hint}"
            seen.add(block)
        for other in set(track.adjacent) - line.tracks.keys():
            yield (
                (*here, "adjacent"),
                f"there is no track '{other}'; {suggestion(other, line.tracks)}",
            )
        for end_m in (track.from_m, track.to_m):
            passing = {key for key, one in line.tracks.items() if one.from_m < end_m < one.to_m}
            if passing and passing.isdisjoint(beside(line, name)):
                yield (
                    here,
                    f"it ends beside {min(passing)}; name the track that it joins as `adjacent`",
                )
    for place, crossover in enumerate(line.crossovers):
        for name in crossover.between:
            found = line.tracks.get(name)
            if not (found and found.from_m <= crossover.at_m <= found.to_m):
                yield ("line", "crossovers", place), f"there is no track '{name}' at this post"


def beside(line: Line, name: str) -> list[str]:
    """Whichever of the two says so."""
    own = line.tracks[name].adjacent
    return [key for key, one in line.tracks.items() if key in own or name in one.adjacent]


def _beyond_the_line(line: Line, kind: TrainType) -> str | None:
    if len({heading for heading, _ in kind.curves}) < len(kind.curves):
        return "both of its curves run the same way; give one for each direction"
    top_mps = max(leg.limit_mps for leg in line.legs(1, 1 + line.overspeed_percent / 100))
    for _, curve in kind.curves:
        steps = zip(pairwise(curve.posts_m), pairwise(curve.times_s), strict=True)
        # A table's times may be rounded to the second.
        if any(b - a > top_mps * (now - then + 1) for (a, b), (then, now) in steps):
            return "its curve is faster than the line's `speed`; correct one of them"
    if (stock := kind.stock) is None:
        return None
    if stock.length_m > line.longest_train_m:
        return f"it is {stock.length_m:.0f} m long; raise `longest_train`"
    for kmh in range(round(min(top_mps, stock.top_speed_mps) * KMH)):
        empty_mps2 = stock.acceleration_mps2(kmh / KMH) * stock.loaded_t / stock.empty_t
        if empty_mps2 > Quickest(line).acceleration_mps2(kmh / KMH):
            return (
                f"empty, it gains {empty_mps2:.2f} m/s² at {kmh} km/h; "
                "raise `acceleration_mps2` or `power_kw_per_t`"
            )
    try:
        for heading in (1, -1):
            run_curve(stock, line.legs(heading))
    except StallError as error:
        return str(error)
    return None
