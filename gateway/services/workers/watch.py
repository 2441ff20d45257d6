"""All that the parties on one line share. No I/O and no clock."""

from collections.abc import Collection, Iterable
from typing import Literal

from gateway.base.errors import RefusedError
from gateway.services.workers.trains.earliest import Earliest
from gateway.services.workers.trains.feeds import Feeds
from gateway.services.workers.trains.held import HeldTrains
from gateway.services.workers.trains.layout import Layout, Span
from gateway.services.workers.trains.signals import Signals, StopSignal
from gateway.services.workers.trains.traffic import Movement, Traffic
from gateway.services.workers.trains.usual_runs import Described
from gateway.services.workers.worksite import Worksite
from safety.gate.standalone import Fleet, worker_fix, worker_response, worker_warning
from specs.files.explanations import suggestion
from specs.physics.geodesy import Place
from specs.site.line import Line
from specs.site.mqtt import Mqtt
from specs.site.workers import Workers
from specs.track.chainage import Chainage

Cause = Literal[
    "no-position",
    "late-fix",
    "poor-position",
    "off-line",
    "no-contact",
    "feed-lost",
    "short-approach",
    "same-station",
    "gateway-fault",
]
_UNDESCRIBED = Described()


class Watch:
    def __init__(
        self,
        line: Line,
        rules: Workers,
        routed: Collection[str] = (),
        boxes: Mqtt | None = None,
        signals: Iterable[StopSignal] = (),
    ) -> None:
        self.line, self.rules = line, rules
        self.layout, self.chainage, self._earliest = (
            Layout(line, boxes),
            Chainage(line),
            Earliest(line),
        )
        self.traffic = Traffic(self.layout, self._earliest, routed)
        self.feeds, self.signals = Feeds(self.layout, rules), Signals(signals)
        self._held = HeldTrains(
            self.layout, self._earliest, self.traffic, self.feeds, self.signals, rules.red_signals
        )
        self.described: dict[str, Described] = {}
        """By train number."""
        self.warnings = Fleet(worker_warning.STANDALONE, {"clear_shown": rules.clear_shown_s})
        timers_s = {"acknowledge_within": rules.acknowledge_within_s}
        self.responses = Fleet(worker_response.STANDALONE, timers_s)
        self.fixes = Fleet(worker_fix.STANDALONE, {"silence": rules.silence_s})

    def take_message(
        self,
        area: str,
        number: str,
        left: str | None,
        entered: str | None,
        age_s: float,
        now_s: float,
    ) -> None:
        self.feeds.heard(area, age_s, now_s)
        self.traffic.step(number, left, entered, now_s - max(age_s, self.rules.feed_delay_s), now_s)

    def require_tracks(self, tracks: Collection[str]) -> None:
        for name in set(tracks) - self.line.tracks.keys():
            hint = suggestion(name, self.line.tracks)
            raise RefusedError(f"there is no track '{name[:64]}'; {hint}")

    def survey(self, place: Place, accuracy_m: float, tracks: list[str]) -> Worksite | Cause:
        """The first track is the party's own."""
        if accuracy_m > self.rules.worst_accuracy_m:
            return "poor-position"
        found, track = self.chainage.locate(place, accuracy_m), self.line.tracks[tracks[0]]
        span = Span("", found.low_m - self.rules.moved_m, found.high_m + self.rules.moved_m)
        if found.off_m > self.rules.off_line_m + accuracy_m or not span.meets(
            track.from_m, track.to_m
        ):
            return "off-line"
        return self.worksite(span, tracks)

    def astray_m(self, place: Place, accuracy_m: float) -> float:
        """How far somebody there must walk before a fix could put them on the line."""
        return max(0, self.chainage.locate(place, 0).off_m - self.rules.off_line_m - 3 * accuracy_m)

    def worksite(self, span: Span, tracks: list[str]) -> Worksite:
        return Worksite(self.layout, self._earliest, self._held, self.rules, span, tracks)

    def feed_live(self, reach: Span, now_s: float) -> bool:
        doubted = (*self.traffic.unknown, *self.feeds.lost(now_s))
        return not any(one.meets(reach.low_m, reach.high_m) for one in doubted)

    def trains_between(self, low_m: float, high_m: float) -> list[Movement]:
        """And some that are up to a train's length outside."""
        low_m, high_m = low_m - self.line.longest_train_m, high_m + self.line.longest_train_m
        return [
            train
            for train in self.traffic.trains.values()
            if (ends := (train.blocks[0], train.blocks[-1]))
            and (ends[0].low_m < high_m or ends[1].low_m < high_m)
            and (ends[0].high_m > low_m or ends[1].high_m > low_m)
        ]

    def known(self, train: Movement) -> Described:
        return self.described.get(train.number, _UNDESCRIBED)
