"""Which of a panel's channels a site uses, and the blocks in which they are read and written.

The drivers send these blocks and `check` times them, so the two cannot drift apart.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from specs.profiles.profile import Bank
from specs.site.panels import Panel
from specs.site.site import Wired

# Modbus allows 2000 bits in a read and 1968 in a write.
_MOST_BITS = 1968
# Reading this many unused inputs costs less than one more request.
_INPUT_GAP = 32

CAN_CHANNELS = 64
"""Eight bytes: what CiA 401 maps into a node's first PDO, each way."""


@dataclass(frozen=True)
class Wiring:
    name: str
    panel: Panel
    inputs: tuple[int, ...]
    """Those that the logic reads."""
    outputs: tuple[int, ...]
    """Those that the logic drives."""

    @property
    def inputs_read(self) -> list[int]:
        """With the dead-man's own."""
        dead_man = self.panel.fitted_dead_man
        return _with(self.inputs, dead_man.sense_input if dead_man else None)

    @property
    def input_blocks(self) -> list[range]:
        return _read_blocks(self.inputs_read, self.panel.profile.inputs, _INPUT_GAP)

    @property
    def write_blocks(self) -> list[range]:
        """Never a coil that the site does not name: it may be somebody else's."""
        single = 15 not in self.panel.profile.outputs.functions
        return _blocks(self.outputs, most=1 if single else _MOST_BITS)

    @property
    def read_back_blocks(self) -> list[range]:
        dead_man = self.panel.fitted_dead_man
        numbers = _with(self.outputs, dead_man.coil if dead_man else None)
        return _read_blocks(numbers, self.panel.profile.outputs, 0)


def wirings(site: Wired) -> dict[str, Wiring]:
    used: dict[tuple[str, str], set[int]] = defaultdict(set)
    for _, channel in site.channels():
        used[channel.panel, channel.direction].add(channel.number)
    return {
        name: Wiring(name, panel, tuple(sorted(used[name, "di"])), tuple(sorted(used[name, "do"])))
        for name, panel in site.panels.items()
    }


def by_connection(site: Wired) -> list[list[Wiring]]:
    return sharing(wirings(site).values())


def sharing(panels: Iterable[Wiring]) -> list[list[Wiring]]:
    """The panels, grouped by the port, TCP endpoint or bus that they share."""
    groups: dict[str, list[Wiring]] = defaultdict(list)
    for wiring in panels:
        groups[wiring.panel.link.endpoint].append(wiring)
    return list(groups.values())


def _with(numbers: tuple[int, ...], extra: int | None) -> list[int]:
    return sorted({*numbers} if extra is None else {*numbers, extra})


def _read_blocks(numbers: list[int], bank: Bank, gap: int) -> list[range]:
    if numbers and bank.whole_block:
        return [range(bank.count)]
    return _blocks(numbers, gap=gap, missing=bank.missing)


def _blocks(
    numbers: Iterable[int], gap: int = 0, most: int = _MOST_BITS, missing: tuple[int, ...] = ()
) -> list[range]:
    blocks: list[range] = []
    for number in numbers:
        if (
            blocks
            and number - blocks[-1].stop <= gap
            and number - blocks[-1].start < most
            and not any(hole in range(blocks[-1].stop, number) for hole in missing)
        ):
            blocks[-1] = range(blocks[-1].start, number + 1)
        else:
            blocks.append(range(number, number + 1))
    return blocks
