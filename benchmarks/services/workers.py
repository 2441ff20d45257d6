"""Track workers: how long they wait on the real Caltrain line, and how fast a full line updates."""

import json
import random
import time
from statistics import mean, median, quantiles

from gateway.services.workers.crews import Crews
from gateway.services.workers.party import Party
from gateway.services.workers.watch import Watch
from specs.site_file import parse_site
from tests.support.sites.caltrain import WARNING_S, passages

PARTIES, TRAINS, LINE_KM, ROUNDS = 1000, 200, 300, 20


def _spread(leads_s: list[float]) -> str:
    cuts = quantiles(leads_s, n=20)
    return f"least {min(leads_s):.1f}, 5% {cuts[0]:.0f}, median {cuts[9]:.0f}, 95% {cuts[18]:.0f} s"


def _lead_times(longest_block_m: int) -> None:
    plain, signalled = (list(passages(1000, longest_block_m, given)) for given in (False, True))
    theirs = [one.baseline_s for one in plain]
    print(f"Blocks of up to {longest_block_m} m\n  at block entry  {_spread(theirs)}")
    for label, ours in (
        ("no signals", [one.lead_s for one in plain]),
        ("with signals", [one.lead_s for one in signalled]),
    ):
        print(
            f"  {label:14}  {_spread(ours)}; {sum(s < WARNING_S for s in ours)} late; "
            f"median excess {_ratio(ours, theirs):.2f} times (target 0.35)"
        )
    saved_s = [a.lead_s - b.lead_s for a, b in zip(plain, signalled, strict=True)]
    shorter_s = [s for s in saved_s if s > 0] or [0]
    print(f"  signals shorten {sum(map(bool, shorter_s))} waits, by {mean(shorter_s):.0f} s each")
    ideal = _ratio([one.ideal_s for one in plain], theirs)
    print(f"  knowing each train's true post and speed would give {ideal:.2f} times")


def _ratio(ours: list[float], theirs: list[float]) -> float:
    return (median(ours) - WARNING_S) / (median(theirs) - WARNING_S)


def _full_line() -> None:
    """Double track, with a station every 4 km and a block every kilometre."""
    kms, chance = range(LINE_KM), random.Random(1)
    line = {
        "geometry": [[0, km / 110.574] for km in range(LINE_KM + 1)],
        "speed": "120 km/h",
        "longest_train": "200 m",
        "stations": {f"s{km}": {"from": f"{km} km", "to": f"{km}.3 km"} for km in kms[::4]},
        "tracks": {
            key: {"blocks": {f"X/{key}{km}": f"{km} km" for km in kms}, "to": f"{LINE_KM} km"}
            for key in "ud"
        },
    }
    site = parse_site(json.dumps({"format": 1, "name": "Full", "line": line}))
    watch, crews, took_s = Watch(site.line, site.workers), Crews(), []
    places = [
        watch.chainage.position(chance.uniform(5, LINE_KM - 5) * 1000) for _ in range(PARTIES)
    ]
    for n, place in enumerate(places):
        where = watch.survey(place, 5, ["u", "d"])
        crews.parties[str(n)] = Party(str(n), f"Party {n}", ["u", "d"], where, watch)
    for second in range(-70, 0, 5):
        watch.feeds.heard("X", 0, second)
    for turn in range(ROUNDS):
        began_s, now_s = time.perf_counter(), turn * 3.0
        for n in range(TRAINS):
            key, way = ("d", 1) if n % 2 else ("u", -1)
            km = round(ROUNDS + 1 + n * (LINE_KM - 2 * ROUNDS - 2) / TRAINS) + way * turn
            watch.take_message("X", str(n), f"X/{key}{km - way}", f"X/{key}{km}", 0, now_s)
        crews.sort()
        for n, party in enumerate(crews.parties.values()):
            party.report(now_s, paced=True)
            if n % 3 == turn % 3:
                party.fix(places[n], 5, now_s)
            party.update(now_s)
            crews.briefing(party, now_s).model_dump_json()
        took_s.append(time.perf_counter() - began_s)
    print(
        f"{PARTIES} parties and {TRAINS} trains: median {median(took_s):.2f} s, "
        f"worst {max(took_s):.2f} of the target of 1 s"
    )


def main() -> None:
    for longest_block_m in (1500, 3000, 10_000):
        _lead_times(longest_block_m)
    _full_line()
