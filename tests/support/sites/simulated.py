"""The simulator's world wired straight to the real machines, on a clock of their own."""

from gateway.simulation.world import World
from safety.gate.interlocking import Interlocking
from safety.gate.invariants import invariants_for
from statemachines.notation import facts
from statemachines.wiring import network_for


class Simulated:
    def __init__(self, site, tick_s=0.1):
        self.world, self.now_s, self._tick_s = World(site), 0.0, tick_s
        self.box = Interlocking(network_for(site), invariants_for(site))
        self.passed, self._occupied = [], set()
        self._links = {facts.link_up(name).name: True for name in site.panels}
        self._levels = {}
        self.run(site.interlocking.restart_release_s + 10)

    def run(self, seconds):
        for _ in range(round(seconds / self._tick_s)):
            self.now_s += self._tick_s
            self.world.advance(self._tick_s, self.box.coils.get)
            inputs, levels = dict(self._links), self.world.contacts()
            for channel, level in levels.items() - self._levels.items():
                inputs |= facts.reading(channel, level)
            self.box.advance(self.now_s, inputs)
            assert not self.box.trip
            self.passed += sorted(self.world.occupied() - self._occupied)
            self._levels, self._occupied = levels, self.world.occupied()

    def give(self, subject, verb):
        self.box.advance(self.now_s, {facts.command(subject, verb).name: True})
