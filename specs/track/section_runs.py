"""Which sections follow one another, as far as the crossings' tracks tell."""

from specs.site import Site

Run = tuple[str, ...]


def runs_of(site: Site) -> list[Run]:
    """Tracks that run on into each other make one run."""
    runs: list[Run] = []
    for track in (track for crossing in site.crossings.values() for track in crossing.tracks):
        run = tuple(name for name in (track.outer_a, *track.sections, track.outer_b) if name)
        while met := next((other for other in runs if _joined(other, run)), None):
            runs.remove(met)
            run = _joined(met, run)
        runs.append(run)
    return runs


def _joined(one: Run, other: Run) -> Run:
    """The two as one run, if they overlap and do not branch. Otherwise empty."""
    for first, second in ((one, other), (one, other[::-1]), (other, one), (other[::-1], one)):
        if second[0] in first:
            shared = first[first.index(second[0]) :][: len(second)]
            whole = first + second[len(shared) :]
            if second[: len(shared)] == shared and len(set(whole)) == len(whole):
                return whole
    return ()
