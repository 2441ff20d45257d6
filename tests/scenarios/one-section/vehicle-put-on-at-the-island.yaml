format: 1
name: A vehicle put on the rails at the crossing closes the road, and earns no mask
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {island: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 0, lane.arrow_from_b: 0}}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
  - set: {island: 0}
  - {set: {east: 0}, expect: {lane.arrow_from_a: 0, lane.arrow_from_b: 0}}
  - set: {island: 1}
  - {wait: 10 s, expect: {lane.silence: 0}}
  - set: {east: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
