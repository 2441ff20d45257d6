format: 1
name: The island clearing with the near approach still occupied gives no mask, even for a step
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - set: {island: 0}
  - set: {east: 0}
  - set: {island: 1}
  - {elapsed: section/lane/island, states: {approach/lane/1a: due, passage/lane/1: unsure}}
