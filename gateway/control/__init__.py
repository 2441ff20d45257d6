"""The control process: the cycle, the latches and the journal."""
