"""The one gate: every step's outputs pass the invariants here before they may be written."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping

from safety.gate.notation import Invariant, Invariants
from statemachines.notation.facts import was
from statemachines.runner.board import Board


class Gate:
    """Keeps its own copy of the facts, and shares no state with the machines that it watches.

    `restored` holds the machines' outputs as their restored states give them.
    """

    def __init__(self, rules: Invariants, restored: Mapping[str, bool]) -> None:
        self._rules = rules
        guards = [history.becomes for history in rules.histories]
        guards += [invariant.holds for invariant in rules.invariants]
        names = [fact.name for guard in guards for fact in guard.facts()]
        names += [fact.name for history in rules.histories for fact in was(history.fact).facts()]
        self._board = Board(names)
        self._readers: dict[str, list[int]] = defaultdict(list)
        for order, guard in enumerate(guards):
            for fact in guard.facts():
                self._readers[fact.name].append(order)
        self._stale = set(range(len(guards)))
        for history in rules.histories:
            self._board.preset(history.fact.name, history.starts_as.holds(restored))

    def check(self, changed: Mapping[str, bool]) -> list[Invariant]:
        """Takes in the facts that one step changed, and returns the invariants that it broke."""
        board, histories = self._board, self._rules.histories
        board.begin_step()
        for name, value in changed.items():
            if name in board.values:
                board.set(name, value)
        stale, self._stale = self._stale, set()
        stale.update(*(self._readers.get(name, ()) for name in board.changed))
        queue, broken = sorted(stale), []
        while queue:
            order = heapq.heappop(queue)
            if order < len(histories):
                name = histories[order].fact.name
                if board.set(name, histories[order].becomes.holds(board.values)):
                    for reader in set(self._readers[name]) - stale:
                        stale.add(reader)
                        heapq.heappush(queue, reader)
            else:
                invariant = self._rules.invariants[order - len(histories)]
                if not invariant.holds.holds(board.values):
                    broken.append(invariant)
        return broken

    def snapshot(self) -> list[str]:
        return self._board.high()

    def resume(self, high: Iterable[str]) -> None:
        """Carries on exactly where the snapshot was taken."""
        self._board.resume(high)
