"""One movement of a train: what its driver sees ahead, and how fast it may therefore go."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Protocol

from gateway.simulation.district.lineside import Aspect
from gateway.simulation.district.rails import Lies, following
from gateway.simulation.district.rake import Rake
from gateway.simulation.trains import CAUTION_MPS, IN_THE_WAY
from specs.site.layout.entries import ENDS, Kind
from specs.track.graph import Step

ACCELERATION_MPS2 = 0.7
STOP_SHORT_M = 5.0
BUFFER_UP_M = 0.3
# A driver keeps some of the brake in hand.
_SERVICE_SHARE = 0.9
_THERE_M = 0.05
_MOST_STEPS_SEEN = 200


class Outlook(Protocol):
    """What can be seen from the cab."""

    @property
    def lies(self) -> Lies: ...

    def aspect(self, signal: Step) -> Aspect: ...

    def next_vehicles(self, rake: Rake) -> tuple[Rake, float] | None: ...

    def hazard(self, step: Step) -> str | None: ...


@dataclass
class Movement:
    """Under a main aspect the driver trusts the signal, and does not look out for vehicles."""

    rake: Rake
    way: list[str]
    """The signals that it is yet to pass, and last the signal or end that it makes for.

    With none, the driver takes any signal that is off, and always looks out.
    """
    braking_mps2: float
    behind: str | None = None
    """It stops sooner, once its tail has passed this signal for the other direction."""
    authorised: set[str] = field(default_factory=set)
    """Signals that the driver has been told to pass at stop."""
    cautious: bool = False
    done: bool = False
    next_signal: str | None = None
    stops_for: str = ""
    """The nearest thing ahead that it may not pass."""
    _left_m: float = math.inf

    def reads(self, signal: Step, outlook: Outlook) -> Aspect:
        """A driver does not take a signal that is off for another road than the train's own."""
        name = signal.piece.name
        if self.way and not self._is_for_its_road(signal, outlook):
            return Aspect.STOP
        return Aspect.CAUTION if name in self.authorised else outlook.aspect(signal)

    def _is_for_its_road(self, signal: Step, outlook: Outlook) -> bool:
        if (name := signal.piece.name) not in self.way[:-1]:
            return False
        steps = islice(following(signal, outlook.lies), _MOST_STEPS_SEEN)
        leads_to = next((s.piece.name for s in steps if s.stops or s.piece.kind in ENDS), None)
        return leads_to == self.way[self.way.index(name) + 1]

    def passes(self, signal: str, cautious: bool) -> None:
        self.cautious = cautious
        self.authorised.discard(signal)
        self.way = [name for name in self.way if name != signal]

    def advance(self, step_s: float, outlook: Outlook) -> str | None:
        """Returns the signal that it has just passed at stop, if any."""
        rake, (limits, goal_m) = self.rake, self._look(outlook)
        fastest_mps = rake.speed_mps + ACCELERATION_MPS2 * step_s
        wanted_mps = min(self._allowed_mps(limits, step_s), fastest_mps)
        rake.speed_mps = max(wanted_mps, rake.speed_mps - self.braking_mps2 * step_s)
        self.done = goal_m < _THERE_M and not rake.speed_mps
        self._left_m -= (run_m := rake.speed_mps * step_s)
        for signal in (step for step in rake.run(run_m, outlook.lies) if step.stops):
            if (aspect := self.reads(signal, outlook)) is Aspect.STOP:
                return signal.piece.name
            self.passes(signal.piece.name, aspect is Aspect.CAUTION)
        return None

    def _look(self, outlook: Outlook) -> tuple[list[tuple[float, float]], float]:
        """Each speed limit with its distance, and the distance to where the movement ends."""
        rake, cautious, goal_m = self.rake, self.cautious, math.inf
        limits = [(step.speed_mps, 0.0) for step in rake.steps]
        limits += [(CAUTION_MPS, 0.0)] * cautious + [(0 if rake.held else rake.top_speed_mps, 0.0)]
        self.next_signal, self.stops_for = None, ""
        for step, start_m in islice(rake.ahead(outlook.lies), 1, _MOST_STEPS_SEEN):
            limits.append((step.speed_mps, start_m))
            if step.piece.kind is Kind.SIGNAL and step.piece.name == self.behind:
                self._left_m = start_m + rake.length_m + STOP_SHORT_M
            aspect = self.reads(step, outlook) if step.stops else None
            self.next_signal = self.next_signal or (step.piece.name if aspect else None)
            if not self.way and (hazard := outlook.hazard(step)):
                limits.append((0, start_m - STOP_SHORT_M))
                self.stops_for = hazard
                break
            if aspect is Aspect.CAUTION:
                limits.append((CAUTION_MPS, start_m))
                cautious = True
            elif aspect is Aspect.STOP or step.piece.kind is Kind.BUFFER:
                limits.append((0, start_m - STOP_SHORT_M))
                self.stops_for = _why(step, outlook)
                if [step.piece.name] == self.way[-1:]:
                    goal_m = start_m - STOP_SHORT_M
                break
        if (cautious or not self.way) and (met := outlook.next_vehicles(rake)):
            if self.way:
                goal_m = min(goal_m, met[1] - BUFFER_UP_M)
            elif limits[-1][0] or met[1] - STOP_SHORT_M < limits[-1][1]:
                limits.append((0, met[1] - STOP_SHORT_M))
                self.stops_for = IN_THE_WAY
        goal_m = min(goal_m, self._left_m)
        return [*limits, (0, goal_m)], goal_m

    def _allowed_mps(self, limits: Iterable[tuple[float, float]], step_s: float) -> float:
        braking_mps2, run_m = _SERVICE_SHARE * self.braking_mps2, self.rake.speed_mps * step_s
        return min(
            math.sqrt(speed_mps**2 + 2 * braking_mps2 * max(0, room_m - run_m))
            if speed_mps or room_m >= _THERE_M
            else 0
            for speed_mps, room_m in limits
        )


def _why(step: Step, outlook: Outlook) -> str:
    if step.piece.kind is Kind.BUFFER:
        return f"the line ends at {step.piece.name}"
    shows = "shows stop" if outlook.aspect(step) is Aspect.STOP else "is off for another road"
    return f"signal {step.piece.name} {shows}"
