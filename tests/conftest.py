import gc
import os

from hypothesis import HealthCheck, settings

# Seeded and quick by default; `--hypothesis-profile=deep` searches further.
UNTIMED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=50, **UNTIMED)
settings.register_profile("deep", max_examples=2000, **UNTIMED)
settings.load_profile("seeded")

# numpy's idle threads spin as they start, in every process that loads it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """Going through all the tests and libraries at each full collection would stall real time."""
    gc.freeze()
    gc.set_threshold(20_000)
