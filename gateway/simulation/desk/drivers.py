"""What the desk needs of a simulated railway's trains."""

from typing import Protocol

from gateway.simulation.desk.messages import Place, TrainView


class Drivers(Protocol):
    """A train is named by its view's `id`. Each order may raise ActionRefusedError."""

    @property
    def line_speed_mps(self) -> float: ...

    def places(self) -> list[Place]: ...

    def trains(self) -> list[TrainView]: ...

    def add(self, place: str, number: str, length_m: float, speed_mps: float) -> None: ...

    def hold(self, train: int, held: bool) -> None: ...

    def set_speed(self, train: int, speed_mps: float) -> None: ...

    def reverse(self, train: int) -> None:
        """Of one that stands."""

    def authorise(self, train: int, signal: str) -> None:
        """To pass its next signal."""

    def remove(self, train: int) -> None: ...


HELD = "the instructor has stopped it"
