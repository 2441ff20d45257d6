"""`make soak`: the example line under seeded faults, for a long time."""
