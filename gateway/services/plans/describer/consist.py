"""The numbers of the portions that make up one train, or that stand in one section."""

from dataclasses import dataclass

_JOINED = " + "


def numbers_in(description: str) -> tuple[str, ...]:
    """A description such as `1A01 + 2B02` holds several."""
    return tuple(dict.fromkeys(filter(None, description.split(_JOINED)))) or (description,)


@dataclass(frozen=True)
class Consist:
    portions: tuple[str, ...]
    """From the front, as it last moved. Vehicles that have no number are an empty one."""
    as_told: bool = False
    """A dispatcher gave the order, so the first leads or leaves first, whichever way it goes."""

    @classmethod
    def told(cls, description: str) -> "Consist":
        numbers = numbers_in(description)
        return cls(numbers, as_told=len(numbers) > 1)

    @property
    def numbers(self) -> tuple[str, ...]:
        return tuple(filter(None, self.portions))

    @property
    def description(self) -> str:
        return _JOINED.join(self.numbers)

    def moved(self, forwards: bool) -> "Consist":
        """All of it has gone on together."""
        return Consist(self.numbers if forwards or self.as_told else self.numbers[::-1])

    def joined_by(self, other: "Consist", from_behind: bool = True) -> "Consist":
        ours = tuple(one for one in self.portions if one not in other.numbers)
        return Consist((*ours, *other.portions) if from_behind else (*other.portions[::-1], *ours))

    def without(self, numbers: tuple[str, ...]) -> "Consist":
        return Consist(tuple(one for one in self.portions if one not in numbers), self.as_told)

    def divided(self, forwards: bool, to_a_number: bool) -> tuple["Consist", "Consist"]:
        """What leaves by one end, and what stays: one portion, or all up to the nearest number."""
        way = 1 if forwards or self.as_told else -1
        nearest = self.portions[::way]
        taken = nearest.index(self.numbers[::way][0]) + 1 if to_a_number else 1
        return Consist(nearest[:taken]), Consist(nearest[taken:][::way], self.as_told)
