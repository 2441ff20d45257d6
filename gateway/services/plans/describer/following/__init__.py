"""Works out the facts about each described train, and carries out what the tables then say.

It may import the rest of the describer, but not `berths`.
"""
