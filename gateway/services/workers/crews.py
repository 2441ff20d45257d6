"""Every party on a line, in order of their posts. No I/O and no clock."""

from bisect import bisect_left
from collections.abc import Iterator

from gateway.services.workers.party import Party
from gateway.services.workers.views import Briefing
from specs.site.workers import Siren

OTHERS_EACH_WAY = 5


class Crews:
    def __init__(self) -> None:
        self.parties: dict[str, Party] = {}
        self._in_order: list[Party] = []

    def sort(self) -> None:
        """Now and then is enough: only who is shown beside whom depends on it."""
        self._in_order = sorted(self.parties.values(), key=lambda party: party.site.low_m)

    def briefing(self, party: Party, now_s: float) -> Briefing:
        place = bisect_left(self._in_order, party.site.low_m, key=lambda one: one.site.low_m)
        near = self._in_order[max(0, place - OTHERS_EACH_WAY) : place + OTHERS_EACH_WAY + 1]
        return Briefing.of(party, (one for one in near if one is not party), now_s)

    def need_siren(self, siren: Siren) -> bool:
        within = (p for p in self.parties.values() if p.where.site.meets(siren.from_m, siren.to_m))
        return any(party.in_danger for party in within)

    def alarms(self) -> Iterator[tuple[tuple[str, str], str]]:
        """For the console, by subject and name."""
        for party in self.parties.values():
            post_km = (party.site.low_m + party.site.high_m) / 2000
            who = f"{party.name}, near {post_km:.1f} km,"
            if party.unanswered:
                yield (
                    (f"party/{party.id}", "unanswered"),
                    f"{who} has not answered its alarm; call it",
                )
            if "no-contact" in party.causes:
                text = f"{who} may not be warned: its page is hidden or silent; call it"
                yield (f"party/{party.id}", "lost"), text
