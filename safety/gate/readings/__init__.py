"""The gate's own reading of a site: its contacts, its rows, and what each lock must hold.

It says again what the wiring works out, on purpose: a slip in code that both used would be proved
right. It may import the machines, the notation and `specs.site`; only `lock_names` asks the wiring.
"""
