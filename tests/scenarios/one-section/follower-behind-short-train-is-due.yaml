format: 1
name: A train seen behind one that stands on the island is due at once
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - set: {island: 0}
  - set: {west: 1}
  - elapsed: section/lane/west
  - {set: {west: 0}, states: {approach/lane/1a: due}}
  - {set: {east: unknown}, states: {passage/lane/1: unsure}}
