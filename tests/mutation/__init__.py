"""The mutation run: `python -m tests.mutation`. docs/mutation.md describes it."""
