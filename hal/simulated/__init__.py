"""Real servers for a site's devices: `async with serve(site) as bench`.

It may import the drivers and `specs`.
"""

from hal.simulated.bench import Bench, serve
from hal.simulated.panel import SimulatedPanel

__all__ = ["Bench", "SimulatedPanel", "serve"]
