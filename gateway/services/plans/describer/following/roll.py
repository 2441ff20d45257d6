"""The described trains, and the record of every number that ends."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gateway.services.plans.describer.followed import Followed
from gateway.services.plans.describer.tables import Answer, Facts
from statemachines.machines.plans import train_number


@dataclass(frozen=True)
class Ending:
    number: str
    berth: str
    why: str


class Roll:
    def __init__(self) -> None:
        self._trains: dict[Followed, None] = {}
        self.endings: list[Ending] = []
        """For the caller to take."""

    def __iter__(self) -> Iterator[Followed]:
        """Those that are on it now, less any that are taken off meanwhile."""
        return (train for train in list(self._trains) if train in self._trains)

    def __contains__(self, train: Followed) -> bool:
        return train in self._trains

    def others(self, train: Followed) -> list[Followed]:
        return [other for other in self._trains if other is not train]

    def add(self, train: Followed) -> None:
        self._trains[train] = None

    def hand_over(self, train: Followed) -> None:
        """Its numbers are now those of another."""
        del self._trains[train]

    def ask(self, train: Followed, facts: Facts) -> Answer:
        """Ends it if the table says so. The rest of the answer is the caller's to carry out."""
        answer = train.ask(facts)
        if train_number.ends in answer:
            self.record(train, train.consist.numbers, answer)
            del self._trains[train]
        return answer

    def displace_for(self, train: Followed) -> None:
        """It has come wholly into its rear section."""
        for other in self.others(train):
            if other.rear.name == train.rear.name:
                self.ask(other, {train_number.run_into: True})

    def record(self, train: Followed, numbers: Iterable[str], answer: Answer) -> None:
        self.endings += (Ending(number, train.berth, answer.why) for number in numbers)
