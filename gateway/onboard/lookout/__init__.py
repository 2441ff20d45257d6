"""Which crossings count for a vehicle. It only measures; the table decides.

It may import what `gateway.onboard` may.
"""

from gateway.onboard.lookout.lookout import Counted, Lookout, guard_range_m

__all__ = ["Counted", "Lookout", "guard_range_m"]
