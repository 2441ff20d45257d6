format: 1
name: The mask ends in the step in which a follower is seen, which does not turn the first train round
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - {set: {island: 0}, elapsed: crossing/lane}
  - set: {east: 0, west: 1, island: 1}
  - elapsed: [section/lane/west, section/lane/island]
  - expect: {lane.silence: 1}
  - {set: {west: 0}, expect: {lane.silence: 0}, states: {passage/lane/1: unsure}}
  - {set: {island: 0}, expect: {lane.arrow_from_a: 1, lane.arrow_from_b: 0}}
