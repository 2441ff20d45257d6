"""Journals where each train number goes on the site's own sections, and the routes set for it."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping

from gateway.control.journal.standing import DESCRIBER, NOWHERE, STARTED, STEP, TRAIN
from gateway.control.socket.protocol import Note, Status
from gateway.services.plans.describer.following.roll import Ending
from statemachines.machines.station import route
from statemachines.notation.facts import machine_name
from statemachines.wiring.station.locks import Locks


class Diary:
    """`berths` and `endings` are the describer's own, which must take in each status first."""

    def __init__(
        self,
        locks: Locks,
        berths: Mapping[str, str],
        post: Callable[[Note], bool],
        endings: deque[Ending] | None = None,
    ) -> None:
        self._berths, self._post = berths, post
        self._endings = deque() if endings is None else endings
        self._sections = locks.site.sections
        self._leaving: dict[str, list[str]] = {}
        for name, spec in locks.routes.items():
            for berth in locks.in_rear(spec.entry):
                self._leaving.setdefault(berth, []).append(name)
        self._written: dict[str, str] | None = None
        """None while the journal may have missed something."""
        self._routed: set[tuple[str, str]] = set()

    def follow(self, status: Status | None) -> None:
        if status is None:
            self._written = None
            return
        own = {berth: self._berths[berth] for berth in self._sections if berth in self._berths}
        routed = {
            (number, name)
            for berth, number in own.items()
            for name in self._leaving.get(berth, ())
            if status.states.get(machine_name(route.TABLE, name)) == route.LOCKED
        }
        notes = [*self._moves(own), *(_routed(*one) for one in sorted(routed - self._routed))]
        self._written, self._routed = (own if all(map(self._post, notes)) else None), routed
        while self._endings and self._post(_ended(self._endings[0])):
            self._endings.popleft()

    def _moves(self, own: dict[str, str]) -> Iterator[Note]:
        if (before := self._written) is None:
            yield Note(DESCRIBER, STARTED, "the train numbers that it knows follow", DESCRIBER)
            yield from (_step(n, NOWHERE, berth, "it stands here") for berth, n in own.items())
            return
        left = {berth: number for berth, number in before.items() if own.get(berth) != number}
        for berth, number in own.items():
            if before.get(berth) == number:
                continue
            if came := next((one for one in left if left[one] == number), None):
                yield _step(left.pop(came), came, berth, "its number moves on")
            else:
                yield _step(number, NOWHERE, berth, "its number appears")
        yield from (_step(n, berth, NOWHERE, "its number goes") for berth, n in left.items())


def _step(number: str, left: str, entered: str, why: str) -> Note:
    return Note(TRAIN + number, f"{left}{STEP}{entered}", why, DESCRIBER)


def _routed(number: str, name: str) -> Note:
    return Note(machine_name(route.TABLE, name), "set for a train", f"train {number}", DESCRIBER)


def _ended(one: Ending) -> Note:
    return Note(TRAIN + one.number, "ended", f"in {one.berth}: {one.why}", DESCRIBER)
