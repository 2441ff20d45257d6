"""What the unit says on standard output."""

import json
import sys
from datetime import time

from gateway.onboard.motion import Fix
from gateway.onboard.unit import Unit

_WORDS = {
    "no_fix": ("NO FIX", "crossings cannot be announced", "45;97"),
    "none": ("WATCHING", "not every crossing or train can be known", "0"),
    "caution": ("(X) CAUTION", "crossing ahead", "43;30"),
    "warning": ("><  WARNING", "train detected; stop before the crossing", "41;97"),
}


class Output:
    """As JSON, a line for each time of fix. Either way, a line for each change."""

    def __init__(self, unit: Unit, as_json: bool) -> None:
        self._unit, self._as_json = unit, as_json
        self._said: object = None
        self._soundings = 0

    def show(self, now_s: float, utc: time | None = None, fix: Fix | None = None) -> None:
        unit, notice = self._unit, self._unit.notice(now_s)
        nearest = unit.counted[0] if unit.counted else None
        state = unit.level, nearest and nearest.crossing.id, notice, dict(unit.faults)
        changed, self._said = state != self._said, state
        if self._as_json and (utc is not None or changed):
            line = {
                "time": utc.isoformat() if utc is not None else None,
                "level": unit.level,
                **{
                    key: fix and getattr(fix, key) for key in ("lat", "lon", "speed_mps", "heading")
                },
                "crossing": nearest and nearest.crossing.id,
                "name": nearest and nearest.crossing.name,
                "distance_m": nearest and round(nearest.distance_m, 1),
                "sound_db": round(unit.sound_db, 1) if unit.sound_left_s(now_s) else None,
                "notice": notice and notice.notice,
                "faults": unit.faults,
            }
            print(json.dumps(line), flush=True)
        elif changed:
            label, meaning, colour = _WORDS[unit.level]
            parts = [meaning, *faults_of(unit, now_s)]
            parts += (
                [f"{nearest.crossing.name or nearest.crossing.id}, {nearest.distance_m:.0f} m"]
                if nearest
                else []
            )
            parts += [f"{notice.name}: {notice.notice}"] if notice else []
            if sys.stdout.isatty():
                label = (
                    "\a" * (unit.soundings > self._soundings) + f"\x1b[1;{colour}m {label} \x1b[0m"
                )
            text = "".join(filter(str.isprintable, "; ".join(parts)))
            print(f"{utc:%H:%M:%S}" if utc else " " * 8, label, text, flush=True)
        self._soundings = unit.soundings


def faults_of(unit: Unit, now_s: float) -> list[str]:
    blind = unit.motion.current(now_s) is None
    said = ["No position"] * (blind and unit.level in ("caution", "warning"))
    if blind and (last := unit.last_seen):
        said.append(f"Last seen {last.distance_m:.0f} m from {last.crossing.name or 'a crossing'}")
    return said + [f"{part}: {cause}" for part, cause in unit.faults.items()]
