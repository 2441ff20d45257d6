"""Seeded control tables that `check` accepts, though no track need fit them."""

import json
from contextlib import suppress
from itertools import count
from random import Random

from specs.errors import InputError
from specs.site_file import parse_site

SECTIONS, SIGNALS, POINTS = list("abcdefgh"), list("STUV"), ["p", "q", "r"]


def random_table(seed):
    random = Random(seed)
    while True:
        with suppress(InputError):
            return parse_site(json.dumps(_site(random)))


def _site(random):
    numbers = count(1)

    def wires(**directions):
        return {key: f"hut.{direction}{next(numbers)}" for key, direction in directions.items()}

    def some(choices, *counts):
        return random.sample(choices, random.choice(counts))

    names = [f"r{n}" for n in range(random.randint(2, 6))]
    routes = {name: _row(random, some, [n for n in names if n != name]) for name in names}
    motor = {"drive_normal": "do", "drive_reverse": "do", "normal": "di", "reverse": "di"}
    lane = {
        "warning": wires(silence="do"),
        "timings": {"signal_delay": random.choice(["5 s", "40 s"])},
    }
    a, island, b = some(SECTIONS, 3)
    track = {"approach_a": [a], "island": island, "approach_b": [b], "speed": "36 km/h"}
    lane |= random.choice([{}, {"sections": [island]}, {"tracks": [track]}])
    link = {"link": "modbus-tcp://127.0.0.1:5020", "dead_man": {"toggle": "do0", "timeout": "1 s"}}
    return {
        "format": 1,
        "name": "Random",
        "panels": {"hut": link},
        "sections": {
            name: {**wires(clear="di"), "length": f"{random.choice([100, 200, 400])} m"}
            for name in SECTIONS
        },
        "points": {
            name: {**wires(**motor), "sections": some(SECTIONS, 0, 0, 0, 1)} for name in POINTS
        },
        "signals": {name: wires(proceed="do") for name in SIGNALS},
        "ends": ["X"],
        "open_ends": ["Y"],
        "buffers": ["Z"],
        "stations": {"town": {"routes": routes}},
        "crossings": {"lane": lane},
    }


def _row(random, some, others):
    """Most run along the alphabet, one way or the other, so that they share stretches."""
    line = random.choice([SECTIONS, SECTIONS, SECTIONS[::-1], some(SECTIONS, 8)])
    start = random.randrange(6)
    end = start + random.randint(1, 4)
    over, beyond, beside = (f"{name}:{random.choice('NR')}" for name in some(POINTS, 3))
    entry, following = some(SIGNALS, 2)
    return {
        "entry": entry,
        "exit": random.choice([following, following, following, "X", "Y", "Z"]),
        "sections": line[start:end],
        "points": some([over], 0, 1, 1),
        "overlap": random.choice([[], [], line[end : end + 2], [*line[end : end + 1], beyond]]),
        "flank": some([beside, *line[end + 2 :][-1:]], 0, 0, 1),
        "approach": line[max(0, start - random.randrange(3)) : start],
        "conflicts": some(others, 0, 0, 1),
        "crossings": some(["lane"], 0, 0, 1),
    }
