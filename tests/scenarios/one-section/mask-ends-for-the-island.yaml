format: 1
name: The mask ends in the step in which the island is occupied, and the train counts as coming back
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - {set: {island: 0}, elapsed: crossing/lane}
  - set: {east: 0, west: 1, island: 1}
  - {elapsed: [section/lane/west, section/lane/island], states: {passage/lane/1: receding-on-b}}
  - expect: {lane.silence: 1}
  - {set: {island: 0}, expect: {lane.arrow_from_b: 1}, states: {approach/lane/1b: entering, passage/lane/1: unsure}}
