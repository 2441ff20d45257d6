# The follower's detection coincided with the leader's, and was ignored.
format: 1
name: Esashi line 2011, a follower detected at the very moment that the leader clears
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1}
  - wait: 2 s
  - set: {island: 1, west: 0}
  - {wait: 2 s, expect: {lane.silence: 0}}
  - set: {east: 1}
  - {wait: 60 s, expect: {lane.silence: 0, lane.arrow_from_a: 1}}
