"""Random railways, and a naive walk over them. Nothing here comes from `specs.track`.

A railway is parts whose legs are paired off at random, so loops that reverse are common.
"""

from dataclasses import dataclass
from itertools import count, product

# Each part's legs, and the pairs that a train runs between when it lies normal, and reverse.
_CROSS = (("w1", "e1"), ("w2", "e2"))
_THROUGH = (("w1", "e1"),)
SHAPES = {
    "points": ("w1 e1 branch", _THROUGH, (("w1", "branch"),)),
    "diamond": ("w1 e1 w2 e2", _CROSS, _CROSS),
    "single slip": ("w1 e1 w2 e2", _CROSS, (("w1", "e2"),)),
    "double slip": ("w1 e1 w2 e2", _CROSS, (("w1", "e2"), ("w2", "e1"))),
    "derailer": ("w1 e1", (), _THROUGH),
    "plain": ("w1 e1", _THROUGH, _THROUGH),
    "signal": ("w1 e1", _THROUGH, _THROUGH),
    "buffer": ("w1", (), ()),
    "open end": ("w1", (), ()),
}
_OPPOSITE = {"w1": "e1", "e1": "w1", "w2": "e2", "e2": "w2"}


@dataclass(eq=False)
class Part:
    kind: str
    name: str
    section: str | None = None
    machine: str | None = None
    swapped: bool = False
    """Its branch is its normal way."""
    one_way: bool = False
    """From w1 to e1, which is also the way of the trains that a signal is for."""
    aspect: str = "main"
    more: str = ""


class Railway:
    def __init__(self, random, careless=False):
        """A careless one need not be buildable, and has crossings, lengths and speeds too."""
        self.random, self.careless, self._numbers = random, careless, count()
        self.parts, self.joined = [], {}
        kinds = ["points"] * 3 + ["diamond", "single slip", "double slip", "derailer"]
        kinds = [random.choice(kinds) for _ in range(random.randint(0, 5))]
        ends = random.randint(1, 4)
        ends += (ends + kinds.count("points")) % 2
        kinds += [random.choice(["buffer", "open end"]) for _ in range(ends)]
        legs = [(part, leg) for part in map(self._add, kinds) for leg in legs_of(part)]
        random.shuffle(legs)
        for one, other in zip(legs[::2], legs[1::2], strict=True):
            self._lay(one, other)

    def _add(self, kind):
        random, number = self.random, next(self._numbers)
        part = Part(kind, f"{kind[0].upper()}{number}")
        if kind == "signal":
            part.aspect = random.choice(["main"] * 5 + ["shunt", "distant", "fixed"])
        elif kind not in ("buffer", "open end"):
            part.section = f"s{number}"
            part.more = f", {random.choice([10, 40, 300])} m"
            part.one_way = kind == "plain" and random.random() > 0.9
            part.swapped = kind == "points" and random.random() > 0.7
        if kind in ("points", "single slip", "double slip", "derailer"):
            machines = [other.machine for other in self.parts if other.machine]
            coupled = machines and random.random() > 0.7
            part.machine = random.choice(machines) if coupled else part.name
        if self.careless and kind == "plain":
            part.section = None if random.random() > 0.98 else part.section
            part.more += f", crossing X{number % 2}" * (random.random() > 0.9)
            part.more += ", 130 km/h" * (random.random() > 0.9)
        self.parts.append(part)
        return part

    def _lay(self, leg, last):
        """Plain track and signals between two legs. Each signal stands at a section boundary."""
        kinds = ["plain"] * self.random.randint(0, 1)
        for _ in range(self.random.randint(0, 2)):
            signals = ["signal"] * (2 if self.careless and self.random.random() > 0.95 else 1)
            kinds += ["plain"] * (not kinds and not leg[0].section) + signals + ["plain"]
        for kind in kinds:
            part, (near, far) = self._add(kind), self.random.sample(["w1", "e1"], 2)
            if part.section and leg[0].section and self.random.random() > 0.7:
                part.section = leg[0].section
            self.joined |= {leg: (part, near), (part, near): leg}
            leg = part, far
        self.joined |= {leg: last, last: leg}

    def tracks(self):
        """In the notation. Each starts from either of its ends, and circles are cut by a joint."""
        legs = list(self.joined)
        self.random.shuffle(legs)
        legs.sort(key=lambda leg: _outermost(*leg) is None)
        done, first_met, found = set(), {}, []
        for start in (leg for leg in legs if leg not in done):
            joint = f"joint J{len(found)}"
            entries, leg = [_outermost(*start) or joint], start
            while True:
                part, come = self.joined[leg]
                done |= {leg, (part, come)}
                if _outermost(part, come):
                    break
                entries.append(_entry(part, come, first_met))
                if (leg := (part, _OPPOSITE[come])) == start:
                    break
            found.append(" | ".join([*entries, _outermost(part, come) or joint]))
        return found

    def routes(self):
        """For every lie of all the points, where the rails lead from each signal.

        It maps (entry, exit, sections, points) to the parts that the train runs over.
        """
        machines = sorted({part.machine for part in self.parts if part.machine})
        signals = [p for p in self.parts if p.kind == "signal" and p.aspect in ("main", "shunt")]
        found = {}
        for lies in product(["normal", "reverse"], repeat=len(machines)):
            lie_of = dict(zip(machines, lies, strict=True))
            for signal in signals:
                if passed := self._follow(signal, lie_of):
                    sections = [part.section for part in passed if part.section]
                    sections = [s for n, s in enumerate(sections) if sections[n - 1 : n] != [s]]
                    points = {f"{p.machine}:{lie_of[p.machine]}" for p in passed if p.machine}
                    key = signal.name, passed[-1].name, tuple(sections), tuple(sorted(points))
                    found[key] = {part for part in passed if part.section}
        return found

    def _follow(self, signal, lie_of):
        passed, leg = [], (signal, "e1")
        while True:
            part, come = self.joined[leg]
            passed.append(part)
            if part.kind in ("buffer", "open end"):
                return passed
            if part.kind == "signal" and come == "w1" and part.aspect != "distant":
                return passed
            reverse = (lie_of.get(part.machine) == "reverse") != part.swapped
            pairs = SHAPES[part.kind][2 if reverse else 1]
            onward = [b if a == come else a for a, b in pairs if come in (a, b)]
            if not onward or (part.one_way and come != "w1"):
                return None
            leg = part, onward[0]


def legs_of(part):
    return SHAPES[part.kind][0].split()


def _outermost(part, leg):
    if leg == "branch":
        return f"branch of {part.name}"
    return f"{part.kind} {part.name}" if len(legs_of(part)) == 1 else None


def _entry(part, come, first_met):
    if part in first_met:
        return f"across {part.name} {'forward' if come[0] == first_met[part][0] else 'backward'}"
    first_met[part] = come
    way = "forward" if come == "w1" else "backward"
    if part.kind == "signal":
        return f"signal {part.name} {way}, {part.aspect}"
    text = (f"section {part.section}" if part.section else "undetected") + part.more
    if part.kind == "plain":
        return text + f", one way {way}" * part.one_way
    text += f", {part.kind} {part.name}"
    if part.kind in ("points", "single slip"):
        text += " facing" if come in ("w1", "e2") else " trailing"
    text += ", branch is normal" * part.swapped
    return text + f", worked by {part.machine}" * (part.machine not in (None, part.name))
