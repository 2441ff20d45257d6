"""Joins the track to a gateway, at its coils, inputs and commands alone."""

from collections import Counter
from functools import cache
from pathlib import Path

from safety.gate.invariants import invariants_for
from safety.testing.events import Cut, Give, Restart, Restore, SetInputs, Wait
from safety.testing.model import Model
from specs.site_file import load_site
from statemachines.notation.network import Command
from statemachines.wiring import network_for
from tests.safety.physical import limits
from tests.safety.physical.detection import Detection
from tests.safety.physical.judge import judge
from tests.safety.physical.track import POINTS, TICK_S, Track

SITE = load_site(Path(__file__).with_name("junction.yaml"))


@cache
def gateway():
    return network_for(SITE), invariants_for(SITE)


class Railway:
    def __init__(self, network, rules):
        self.track, self.trains, self.detection = Track(), [], Detection()
        self.now_s, self.tally, self.alarms_seen = 0.0, Counter(), set()
        self.cut_until_s, self.down_until_s = {}, None
        self._ground = None
        self.model = Model(network, rules, self._contacts())
        self.run(40)

    @property
    def alarms(self):
        return {f"{alarm.subject}/{alarm.name}" for alarm in self.model.interlocking.alarms}

    def give(self, subject, verb):
        if self.down_until_s is None:
            self.model.apply(Give(Command(subject, verb)))

    def energised(self, coil):
        """The panel's dead-man drops every coil while nothing feeds it."""
        fed = self.down_until_s is None and coil.panel not in self.model.cut
        return fed and self.model.interlocking.coils[coil]

    def silenced(self, crossing):
        return self.energised(SITE.crossings[crossing].warning.silence)

    def held_up(self, crossing):
        barriers = SITE.crossings[crossing].barriers
        return bool(barriers) and self.energised(barriers.hold_up)

    def run(self, seconds):
        for _ in range(int(seconds / TICK_S)):
            self.now_s += TICK_S
            self._move()
            self._detect()
            self._poll()
            self._light_signals()
            for train in judge(self):
                self.trains.remove(train)
                self.tally["wrecked by an overrun"] += 1

    def _light_signals(self):
        self.track.proceed = {n for n, spec in SITE.signals.items() if self.energised(spec.proceed)}

    def _move(self):
        track = self.track
        self._light_signals()
        for section, (name, *_) in POINTS.items():
            spec = SITE.points[name]
            track.drive(section, *map(self.energised, (spec.drive_normal, spec.drive_reverse)))
        self.tally["ticks of moving points"] += sum(0 < at < 1 for at in track.blades.values())
        for name, road in track.roads.items():
            road.advance(self.silenced(name), self.held_up(name))
        for train in list(self.trains):
            if signal := train.advance(track, SITE.interlocking.overlap_release_s - TICK_S):
                how = "passed" if signal in track.proceed else "too near to stop"
                self.tally["overrun" if train.overrun else how] += 1
                if limits.unseen_on_both_sides(train, self):
                    self.detection.lost_until_s.pop((train, train.sections[-1]), None)
            if train.gone:
                self.trains.remove(train)
                self.tally[f"left by {train.sections[0]}"] += 1

    def _detect(self):
        detection = self.detection
        for train, section in list(detection.lost_until_s):
            if train in self.trains and section in train.sections:
                astride = limits.stands_unseen_past_the_signal(train, section)
                if astride or limits.passes_for_leaving(train, section, self):
                    del detection.lost_until_s[train, section]
                elif detection.clear_s[section] == limits.CLEAR_CONFIRM_S + TICK_S:
                    self.tally["vanished"] += 1
                    self.tally["vanished at the buffers"] += section == "bay"
        self.cut_until_s = {panel: s for panel, s in self.cut_until_s.items() if s > self.now_s}
        is_down = self.down_until_s is not None and self.down_until_s > self.now_s
        cut = SITE.panels if is_down else self.cut_until_s
        unread = {n for n, spec in SITE.sections.items() if spec.clear.panel in cut} if cut else ()
        detection.read(self.now_s, self.trains, set(unread))

    def _poll(self):
        model = self.model
        if self.down_until_s is not None:
            if self.down_until_s <= self.now_s:
                model.now_s, model.cut, self.down_until_s = self.now_s, set(self.cut_until_s), None
                model.wires.update(self._contacts())
                model.apply(Restart())
                self._ground = None
            return
        model.apply(Wait(TICK_S))
        for panel in sorted(self.cut_until_s.keys() - model.cut):
            model.apply(Cut(panel))
        roads = [road.raised for road in self.track.roads.values()]
        ground = self.detection.occupied, dict(self.track.blades), roads
        if ground != self._ground:
            self._ground, contacts = ground, self._contacts().items()
            model.apply(SetInputs({c: level for c, level in contacts if model.wires[c] != level}))
        for panel in sorted(model.cut - self.cut_until_s.keys()):
            model.apply(Restore(panel))
        assert model.interlocking.trip is None, model.interlocking.trip
        self.alarms_seen |= self.alarms

    def _contacts(self):
        occupied = self.detection.occupied
        levels = {spec.clear: name not in occupied for name, spec in SITE.sections.items()}
        for section, (name, *_) in POINTS.items():
            spec, blades = SITE.points[name], self.track.blades[section]
            levels |= {spec.normal: blades == 0, spec.reverse: blades == 1}
        for name, road in self.track.roads.items():
            if barriers := SITE.crossings[name].barriers:
                levels |= {barriers.down: road.raised == 0, barriers.up: road.raised == 1}
        return levels
