"""Decides each accident: proved impossible, told as a story, or left open."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from safety.accidents.finding.hunt import Hunt
from safety.accidents.finding.stories import Story
from safety.accidents.proof import Proof
from safety.accidents.railway import Railway
from safety.accidents.runs_through import runs_through
from safety.gate.notation import Rule
from safety.proof.results import Kind, Result, Verdict
from safety.proof.solver.sat import OutOfTime
from safety.trains.moves import Accident, Harm
from specs.site import Site
from statemachines.notation.network import Network

NO_COLLISION = Rule(
    Harm.COLLISION, "No train meets another here: head-on, from behind or from the flank."
)
NO_DERAILMENT = Rule(
    Harm.DERAILMENT,
    "These points never move under a train, and none runs onto them while they are moving or lie "
    "against it.",
)
ROAD_WARNED = Rule(
    Harm.OPEN_ROAD, "No train reaches this crossing, or is on it, while it is not warning."
)
_RULES = {rule.id: rule for rule in (NO_COLLISION, NO_DERAILMENT, ROAD_WARNED)}
RUNS_THROUGH = Rule("train-runs-through", "A train can be signalled over this route to its end.")

Progress = Callable[[str], None]
# To see what still stands once a lemma has failed. On a large site that takes many rounds.
_BEFORE_THE_SEARCH_S = 5


@dataclass
class Judgement:
    results: list[Result] = field(default_factory=list)
    stories: list[Story] = field(default_factory=list)


def judged(site: Site, network: Network, deadline: float, progress: Progress) -> Judgement:
    """For a site with a layout. What is not settled by the monotonic `deadline` is undecided."""
    railway = Railway(site, network)
    accidents, stories = railway.trains.accidents, list[Story]()
    ruled_out: set[int] = set()
    why, through = "time ran out", dict[str, str | None]()
    with suppress(OutOfTime):
        if time.monotonic() < deadline:
            through = dict(runs_through(railway))
        proof = Proof(railway, deadline, progress)
        doubtful, bads = proof.doubtful(), set(accidents.values())

        def proved_within(limit_s: float) -> bool:
            ruled_out.update(proof.finish(limit_s))
            return ruled_out >= bads

        # The proof and the search take equal turns, so neither uses up the time of the other.
        if not proved_within(_BEFORE_THE_SEARCH_S):
            stories = Hunt(railway, deadline, progress).stories(doubtful, needless=proved_within)
        if stories:
            why = "it may follow from an accident that was found; mend that first"
        elif not ruled_out >= bads:
            ruled_out = proof.try_harder()
            why = "no accident was found, but none was ruled out; mend whatever `check` warns of"
    told = {story.accident: story for story in stories}
    if contradicted := [one for one in told if accidents[one] in ruled_out]:
        raise AssertionError(f"{contradicted[0]} was both proved and broken")
    results = [
        _result(one, told.get(one), accidents[one] in ruled_out, why) for one in sorted(accidents)
    ]
    return Judgement([*results, *_not_empty(site, through)], stories)


def _result(accident: Accident, story: Story | None, ruled_out: bool, why: str) -> Result:
    rule, subject = _RULES[accident.harm], accident.subject
    if story:
        return Result(rule, subject, Kind.ACCIDENT, Verdict.VIOLATED, detail=str(story.scenes[-1]))
    if ruled_out:
        return Result(rule, subject, Kind.ACCIDENT, Verdict.PROVED)
    return Result(rule, subject, Kind.ACCIDENT, Verdict.UNDECIDED, detail=why)


def _not_empty(site: Site, through: dict[str, str | None]) -> Iterator[Result]:
    for name in through or site.routes:
        verdict = Verdict.VIOLATED if through.get(name) else Verdict.PROVED
        verdict = verdict if through else Verdict.UNDECIDED
        yield Result(RUNS_THROUGH, name, Kind.NOT_EMPTY, verdict, detail=through.get(name) or "")
