"""How an answer of `verify` or `test` is filed, so that it is found again for the same question.

It may import `specs` and `statemachines`.
"""
