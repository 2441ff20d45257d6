format: 1
name: No mask arises if the far approach was occupied when the train reached the island
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - {set: {east: 0}, expect: {lane.arrow_from_a: 1, lane.arrow_from_b: 1}}
  - set: {island: 0}
  - set: {west: 1}
  - wait: 2 s
  - set: {island: 1}
  - {wait: 10 s, expect: {lane.silence: 0, lane.arrow_from_a: 0}}
