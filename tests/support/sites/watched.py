"""The watch for failed sections, beside an interlocking that runs on a clock of its own."""

from gateway.control.alarms.failed_sections import FailedSections
from statemachines.wiring.station.locks import Locks


class Watched:
    """`raised` lists each section that it has ever called failed, and `failed` those that are."""

    def __init__(self, site, interlocking, failed_before=()):
        self.raised, self.failed = [], set()
        watch = FailedSections(Locks(site), interlocking.runner, failed_before)
        advance = interlocking.advance
        every_wire = [str(channel) for _, channel in site.channels()]

        def watching(now_s, inputs=None):
            outcome = advance(now_s, inputs)
            subjects = [name.partition("=")[0] for name in inputs or ()]
            subjects += [*every_wire, *(move.machine for move in outcome.moves)]
            every_wire.clear()
            for name, failed in watch.look(now_s, subjects, outcome.alarms.items()).items():
                self.raised += [name] * failed
                self.failed = self.failed | {name} if failed else self.failed - {name}
            return outcome

        interlocking.advance = watching
