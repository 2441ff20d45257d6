"""The alarms as the signaller sees them: their list, their commands, and the annunciator.

Control keeps their states, so nothing is lost while this process is down.
"""
