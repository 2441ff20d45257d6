"""Commands on what the services store: accounts, tokens, terminals and the plan.

It may import anything.
"""
