format: 1
name: The mask ends in the step in which occupancy moves inwards, and the train is then due
start: {west-far: 1, west: 1, island: 1, east: 1, east-far: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west-far, section/lane/west, section/lane/island,
              section/lane/east, section/lane/east-far, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - {set: {island: 0}, elapsed: crossing/lane}
  - set: {east: 0, west: 1, island: 1}
  - elapsed: [section/lane/west, section/lane/island]
  - expect: {lane.silence: 1}
  - set: {east-far: 0, east: 1}
  - {elapsed: section/lane/east, expect: {lane.silence: 1}}
  - {set: {east: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 0}, states: {approach/lane/1b: due, passage/lane/1: unsure}}
