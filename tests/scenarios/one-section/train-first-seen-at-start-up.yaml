format: 1
name: A train first seen after start-up counts as approaching
start: {west: 0, island: 1, east: 1}
steps:
  - {wait: 10 s, expect: {lane.silence: 0, lane.arrow_from_a: 1, lane.arrow_from_b: 0}}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1, island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
