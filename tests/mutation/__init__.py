"""The mutation run: `python -m tests.mutation`. docs/proof.md describes it."""
