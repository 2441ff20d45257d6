format: 1
name: A vehicle that has not been seen to leave the island does not account for a train opposite
start: {west: 1, island: 1, east: 1, lane.reset: 0}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - set: {east: 0}
  - set: {island: 0}
  - set: {east: 1}
  - {elapsed: section/lane/east, states: {approach/lane/1b: on-island}}
  - set: {island: unknown}
  - {}
  - set: {west: 0}
  - set: {west: 1}
  - {elapsed: section/lane/west, set: {island: 0}, states: {approach/lane/1a: entering}}
  - {set: {west: 0}, expect: {lane.silence: 0}, states: {approach/lane/1a: entering}}
