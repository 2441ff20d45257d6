"""The panel as it was at a moment in the journal.

It may import what `gateway.services.console` may. It reads the journal, and commands nothing.
"""
