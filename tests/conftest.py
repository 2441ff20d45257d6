from hypothesis import HealthCheck, settings

# Seeded and quick by default; `--hypothesis-profile=deep` searches further.
UNTIMED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=50, **UNTIMED)
settings.register_profile("deep", max_examples=2000, **UNTIMED)
settings.load_profile("seeded")
