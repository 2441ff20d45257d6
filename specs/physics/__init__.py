"""Run curves: where a train is, and how fast, at each moment of a run."""
