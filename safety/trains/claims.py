"""The track that trains may come onto with no signal to stop them, as literals over the latches."""

from collections.abc import Callable
from typing import Protocol

from safety.proof.circuit.graph import FALSE, Circuit
from specs.track.running.legs import Leg


class Positions(Protocol):
    circuit: Circuit
    on: dict[Leg, int]
    head: dict[Leg, int]
    followed: dict[Leg, int]
    sliding: dict[Leg, int]
    rolling: dict[str, int]

    def laid(self, leg: Leg) -> int: ...


class Claims:
    """`is_open` says, of a signal, whether a train may pass it with authority."""

    def __init__(self, trains: Positions, is_open: Callable[[str], int]) -> None:
        self._trains, self._circuit, self._is_open = trains, trains.circuit, is_open
        self._claims: dict[Leg, int] = {}

    def goes_on(self, leg: Leg) -> int:
        """A train is, or may at any moment be, entitled to run from it onto `leg.onward`."""
        if leg.signal:
            return self._is_open(leg.signal)
        return self.may_overrun(leg) if leg.overran else self.heading(leg)

    def heading(self, leg: Leg) -> int:
        there = self._circuit.either(self._trains.head[leg], self._trains.followed.get(leg, FALSE))
        return self._circuit.either(there, self.claimed(leg))

    def may_overrun(self, leg: Leg) -> int:
        return self._circuit.either(self.running_in(leg), self.claimed(leg))

    def running_in(self, leg: Leg) -> int:
        """A head is on it that may yet overrun, or overrun further."""
        if leg.overran:
            return self._trains.sliding.get(leg, FALSE)
        return self._circuit.both(self._trains.head[leg], self._trains.rolling[leg.signal or ""])

    def claimed(self, leg: Leg) -> int:
        """A train may come onto it, as the blades now lie, with no signal to stop it."""
        if leg not in self._claims:
            # From the rear, to keep the recursion shallow. A ring is cut where it closes.
            order, waiting = [], [(leg, False)]
            while waiting:
                one, ready = waiting.pop()
                if ready:
                    order.append(one)
                elif one not in self._claims:
                    self._claims[one] = FALSE
                    through = (other for other in one.behind if one.overran or not other.signal)
                    waiting += [(one, True), *((other, False) for other in through)]
            for one in order:
                ways = map(self.may_overrun if one.overran else self.goes_on, one.behind)
                self._claims[one] = self._circuit.both(
                    self._circuit.any_of(ways), self._trains.laid(one)
                )
        return self._claims[leg]

    def needed(self, leg: Leg) -> int:
        return self._circuit.either(self._trains.on[leg], self.claimed(leg))
