"""Real servers for a site's devices: `async with serve(site) as bench`."""

from hal.simulated.bench import Bench, serve
from hal.simulated.panel import SimulatedPanel

__all__ = ["Bench", "SimulatedPanel", "serve"]
