"""Which way each run of a layout lies, if its first track is laid from left to right."""

from collections.abc import Iterator

from specs.track.graph import Graph, Piece, Run


class Headings:
    def __init__(self, graph: Graph) -> None:
        self.run_of = {piece: run for run in graph.runs for piece in run.pieces}
        self.of: dict[Run, int] = {}
        """1 where forward is to the right. Each run comes after one that it is joined to."""
        self.firsts: list[Run] = []
        """One for each part that is joined to no other."""
        for first in (run for run in graph.runs if run not in self.of):
            self.firsts.append(first)
            self.of[first] = 1
            reached = [first]
            for run in reached:
                for piece, port, other, its_port in self.joins(run):
                    if (next_run := self.run_of[other]) not in self.of:
                        self.of[next_run] = -self.side(piece, port) * other.side(its_port)
                        reached.append(next_run)

    def joins(self, run: Run) -> Iterator[tuple[Piece, int, Piece, int]]:
        for piece in run.pieces:
            yield from ((piece, port, *far) for port, far in piece.links.items())

    def side(self, piece: Piece, port: int) -> int:
        """1 if the port leads to the right."""
        return self.of[self.run_of[piece]] * piece.side(port)

    def turns_round(self, piece: Piece, port: int) -> bool:
        """A reversing loop or a triangle closes at this port."""
        return self.side(piece, port) == self.side(*piece.links[port])
