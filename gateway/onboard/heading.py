"""Which way a vehicle goes or will go, from its course, its track and its compass. No I/O."""

from dataclasses import dataclass

from hal.gnss.nmea import Compass, Reading
from specs.physics.geodesy import Place, angle_between, bearing_and_distance_m

# A course is noise below this, so the last good one stands: a vehicle cannot turn on the spot.
STEERS_FROM_MPS = 1.5
_ROLLS_FROM_MPS = 0.5
# From this speed the course is good enough to check the compass against.
_CHECKS_FROM_MPS = 4.0
_AGREES_DEGREES, _REVERSES_DEGREES = 45.0, 135.0
# The variation is less than this on nearly all roads.
_UNKNOWN_VARIATION_DEGREES = 25.0
_LEARNING_RATE = 0.2


@dataclass(frozen=True, slots=True)
class Headings:
    likely: float | None = None
    others: tuple[float, ...] = ()
    """Ways that it may go as well, such as forwards again while it is reversing."""
    doubt: float = 0
    """In degrees, beyond the usual."""


class Steering:
    def __init__(self) -> None:
        self._anchor: Place | None = None
        """Where it was when its course was last known."""
        self._course: float | None = None
        self._rolled: tuple[float, ...] = ()
        """The ways that it may have been going when it last moved."""
        self._reversing = False
        self._correction: float | None = None
        """What the compass needed to agree with the course, on the road just driven."""
        self._distrusted = False

    def lose_track(self) -> None:
        self._anchor, self._course, self._rolled = None, None, ()

    def take(
        self, reading: Reading, here: Place, error_m: float, speed_mps: float | None
    ) -> Headings:
        course = self._course_now(reading, here, error_m, speed_mps or 0)
        if reading.compass and course is not None:
            self._compare(reading.compass, course, speed_mps or 0)
        found = self._choose(reading, course, speed_mps)
        if speed_mps is None or speed_mps >= _ROLLS_FROM_MPS:
            self._rolled = () if found.likely is None else (found.likely, *found.others)
        return found

    def _course_now(
        self, reading: Reading, here: Place, error_m: float, speed_mps: float
    ) -> float | None:
        course = reading.course if speed_mps >= STEERS_FROM_MPS else None
        if course is None and self._anchor:
            course, moved_m = bearing_and_distance_m(self._anchor, here)
            if moved_m < 2 * error_m:
                return None
        self._anchor, self._course = here, course
        return course

    def _compare(self, compass: Compass, course: float, speed_mps: float) -> None:
        error = (course - compass.degrees + 180) % 360 - 180
        self._reversing = abs(error) >= _REVERSES_DEGREES
        if speed_mps >= _CHECKS_FROM_MPS and not self._reversing:
            self._distrusted = abs(error) > _AGREES_DEGREES
            if not self._distrusted:
                before = error if self._correction is None else self._correction
                self._correction = before + _LEARNING_RATE * (error - before)

    def _choose(self, reading: Reading, course: float | None, speed_mps: float | None) -> Headings:
        if not (compass := reading.compass) or self._distrusted:
            return Headings(self._course)
        facing = (compass.degrees + (self._correction or 0)) % 360
        if course is not None and (speed_mps or 0) >= STEERS_FROM_MPS:
            return Headings(course, (facing,) * self._reversing)
        known = compass.true or self._correction is not None
        doubt, behind = 0 if known else _UNKNOWN_VARIATION_DEGREES, (facing + 180) % 360
        if speed_mps is not None and speed_mps < _ROLLS_FROM_MPS:
            # A train's steel and current can swing the compass of one that waits for it.
            return Headings(facing, self._rolled, doubt)
        self._course = None  # It may be turning, so should the compass fail, nothing is known.
        backs = reading.course is not None and angle_between(reading.course, facing) > 90
        return Headings(facing, (behind,) * (backs or self._reversing), doubt)
