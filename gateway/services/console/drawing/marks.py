"""Packs things along one axis."""

from heapq import heappop, heappush


class Marks:
    """Places along a line, each at least so far beyond certain others."""

    def __init__(self, number: int) -> None:
        self.at = [0.0] * number
        self._beyond: list[dict[int, float]] = [{} for _ in range(number)]

    def part(self, one: int, other: int, least: float) -> None:
        self._beyond[one][other] = max(least, self._beyond[one].get(other, least))

    def spread(self) -> None:
        """So far, each must only be parted from those with higher numbers."""
        for one, others in enumerate(self._beyond):
            for other, least in others.items():
                self.at[other] = max(self.at[other], self.at[one] + least)

    def close_up(self, one: int, other: int) -> None:
        """Pushes `one`, and all in its way, until `other` would move. They then stay that close."""
        play: dict[int, float] = {}
        waiting = [(0.0, 0, one)]
        while other not in play:
            slack, _, mark = heappop(waiting)
            if mark not in play:
                play[mark] = slack
                for far, least in self._beyond[mark].items():
                    gap = self.at[far] - self.at[mark] - least
                    heappush(waiting, (slack + gap, abs(far - other), far))
        for mark, slack in play.items():
            self.at[mark] += play[other] - slack
        self.part(other, one, self.at[one] - self.at[other])
