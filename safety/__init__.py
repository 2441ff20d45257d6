"""Invariants, the output gate, the prover and test generation."""
