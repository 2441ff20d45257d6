"""Track workers: the fixes that a shift takes, and whether resting the receiver delays an alarm."""

from statistics import mean, median

from tests.support.services.shifts import SHIFT_S, shift
from tests.support.sites.caltrain import WARNING_S

SHIFTS = 12
# The rate in an alarm, and so the slowest fixed one that would do.
COUNTDOWN_FIX_S = 3


def main() -> None:
    resting, steady, passed = zip(*map(shift, range(SHIFTS)), strict=True)
    print(f"{SHIFTS} shifts of {SHIFT_S // 3600} hours, with {sum(map(len, passed))} trains")
    for label, phones in (("always on", steady), ("resting", resting)):
        leads_s = [p.leads_s[n] for p, some in zip(phones, passed, strict=True) for n in some]
        print(
            f"  {label:9}  {mean(p.fixes for p in phones):.0f} fixes a shift, "
            f"receiver on for {mean(p.on_s for p in phones) / SHIFT_S:.0%}, "
            f"off the track for {mean(p.off_track_s for p in phones) / 60:.1f} min; "
            f"least lead {min(leads_s):.1f} s, median {median(leads_s):.1f}, "
            f"{sum(s < WARNING_S for s in leads_s)} late, "
            f"{sum(p.cleared_early > 0 for p in phones)} shifts with an early clear"
        )
    share = mean(phone.fixes for phone in resting) / SHIFT_S
    print(
        f"  {share:.3f} of a fix each second, and {share * COUNTDOWN_FIX_S:.2f} of one each "
        f"{COUNTDOWN_FIX_S} s (target 0.2); at most {max(p.fixes for p in resting)} in a shift"
    )
    later_s = [
        one.alarms[number][0] - other.alarms[number][0]
        for one, other, numbers in zip(resting, steady, passed, strict=True)
        for number in numbers
    ]
    print(
        f"  resting, {sum(s > 0 for s in later_s)} alarms came later (up to {max(later_s)} s), "
        f"{later_s.count(0)} in the same second and {sum(s < 0 for s in later_s)} sooner"
    )
