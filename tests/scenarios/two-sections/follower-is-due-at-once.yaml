format: 1
name: What is left on the far section when the first train's tail passes is another train
start: {west-far: 1, west: 1, island: 1, east: 1, east-far: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west-far, section/lane/west, section/lane/island,
              section/lane/east, section/lane/east-far, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0, west-far: 0}
  - set: {island: 0}
  - set: {west: 1}
  - {elapsed: section/lane/west, states: {approach/lane/1a: due}}
