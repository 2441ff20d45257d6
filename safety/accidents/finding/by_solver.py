"""Asks the solver for the fewest rounds of events, from rest, that end in an accident.

It keeps to the sections near one doubt, and does not wait for the machines to settle between
rounds. So it proves nothing, and what it finds must be played again on the real machines.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from safety.accidents.finding.field import Field
from safety.accidents.finding.scopes import Lead, Scope
from safety.proof.circuit.graph import FALSE, TRUE, Circuit, Frame
from safety.proof.solver.sat import OutOfTime, Solver
from safety.testing.enactment import Happening
from safety.testing.events import Cut, Restart, Restore, Wait
from safety.trains.moves import Accident, Move, Verb, turnaround_s

_ROUNDS_BESIDES_RUNNING = 10
_TRIES_AT_EACH_LENGTH = 6


class BySolver:
    def __init__(self, field: Field) -> None:
        self._field = field

    def runs(self, scope: Scope, deadline: float) -> Iterator[Lead]:
        """Shortest first."""
        railway, play = self._field.railway, _Play(self._field, scope, deadline)
        near = (r for r in railway.site.routes.values() if not scope.places.isdisjoint(r.sections))
        longest = max((len(route.sections) for route in near), default=len(scope.places))
        with suppress(OutOfTime):
            while len(play.rounds) < 2 * longest + _ROUNDS_BESIDES_RUNNING:
                frames = play.add_round()
                flags: dict[Accident | None, int] = {
                    accident: play.flat.any_of(frame[literal] for frame in frames)
                    for accident, literal in railway.trains.accidents.items()
                }
                for _ in range(_TRIES_AT_EACH_LENGTH):
                    if not (found := play.run_to(flags)):
                        break
                    yield found
                if found := play.run_to({None: frames[1][self._field.danger]}):
                    yield found
                play.solver.add_all((flag ^ 1,) for flag in flags.values())


class _Play:
    """A round is two steps: its events or a wait's stops, and then that wait's timers."""

    def __init__(self, field: Field, scope: Scope, deadline: float) -> None:
        railway = self._railway = field.railway
        self._field, self._unusual = field, scope.unusual
        self._allowed = list(scope.happenings(railway))
        self.flat = Circuit()
        self.solver = Solver(self.flat, deadline)
        self.rounds: list[dict[Happening, int]] = []
        self._state = {
            node: TRUE if node in field.rest else FALSE for node in railway.circuit.latches
        }
        self._lost = dict.fromkeys(railway.inputs.lost, FALSE)
        self._turnaround_s = turnaround_s(railway.site)
        self._ready = dict.fromkeys(railway.legs.entering, TRUE)

    def add_round(self) -> tuple[Frame, Frame]:
        flat, field = self.flat, self._field
        # Trains that stand at signals have been there from the start.
        events: dict[Happening, int] = {
            one: flat.new_input()
            for one in self._allowed
            if (isinstance(one, Move) and one.verb is Verb.STAND) != bool(self.rounds)
        }
        unusual = self._unusual and bool(self.rounds)
        events |= {Restart(): flat.new_input()} if unusual else {}
        for end, ready in self._ready.items():
            if (enters := Move(Verb.ENTER, end)) in events:
                events[enters] = flat.both(events[enters], ready)
        inputs = {field.input_of(one): literal for one, literal in events.items()}
        for panel, lost in self._lost.items() if unusual else ():
            self._lost[panel] = now = flat.new_input()
            events |= {
                Cut(panel): flat.both(now, lost ^ 1),
                Restore(panel): flat.both(lost, now ^ 1),
            }
        idle = flat.any_of(events.values()) ^ 1
        waits = {seconds: flat.both(idle, flat.new_input()) for seconds in field.waits_s}
        waits = waits if self.rounds else {self._railway.site.interlocking.flicker_s: TRUE}

        def waited(seconds: float) -> int:
            return flat.any_of(literal for s, literal in waits.items() if s >= seconds)

        inputs |= {literal: waited(seconds) for literal, seconds in field.stops}
        first = self._step(inputs, lambda seconds: FALSE)
        for end, opposed in self._railway.trains.opposed.items() if self._turnaround_s else ():
            long_enough = flat.either(self._ready[end], waited(self._turnaround_s))
            self._ready[end] = flat.both(long_enough, first[opposed] ^ 1)
        self.rounds.append(events | {Wait(seconds): x for seconds, x in waits.items()})
        self.solver.load(self.rounds[-1].values())
        return first, self._step({}, waited)

    def run_to(self, flags: Mapping[Accident | None, int]) -> Lead | None:
        """With no event to spare. One that ends in an accident is not given twice."""
        solver, any_flag = self.solver, self.flat.any_of(flags.values())
        events = [(what, x) for one in self.rounds for what, x in one.items() if x > TRUE]
        solver.load(flags.values())
        if not solver.possible([any_flag]):
            return None
        nodes = [literal >> 1 for literal in (*flags.values(), *(x for _, x in events))]
        true = set(solver.example(nodes))
        for _, spare in events:
            unused = (x ^ 1 for _, x in events if x not in true or x == spare)
            if spare in true and solver.possible([any_flag, *unused]):
                true = set(solver.example(nodes))
        if accident := next(one for one, flag in flags.items() if flag in true):
            solver.add([literal ^ 1 for _, literal in events if literal in true])
        return accident, [what for what, literal in events if literal in true]

    def _step(self, inputs: dict[int, int], waited: Callable[[float], int]) -> Frame:
        railway, field, flat, state = self._railway, self._field, self.flat, self._state

        def now(latch: int) -> int:
            return state[latch >> 1] ^ (latch & 1)

        inputs = dict.fromkeys(field.resting, TRUE) | inputs
        inputs |= {railway.inputs.lost[panel]: lost for panel, lost in self._lost.items()}
        for zero, states, inverted in field.followers:
            inputs[zero] = flat.any_of(map(now, states)) ^ inverted
        for literal, running, seconds in field.timers:
            ends = flat.both(now(running), waited(seconds) if seconds else TRUE)
            inputs[literal] = flat.either(inputs.get(literal, FALSE), ends)
        given = {node: inputs.get(2 * node, FALSE) for node in railway.circuit.inputs}
        frame = Frame(field.circuit, flat, given | state | {railway.settled >> 1: TRUE})
        self._state = frame.following()
        return frame
