format: 1
name: The island occupied while the train is still on the far section is not that train's passage
start: {west-far: 1, west: 1, island: 1, east: 1, east-far: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west-far, section/lane/west, section/lane/island,
              section/lane/east, section/lane/east-far, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west-far: 0}
  - {set: {island: 0}, states: {approach/lane/1a: due, passage/lane/1: unsure}}
