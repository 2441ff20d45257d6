format: 1
name: A train that meets the first one on the far approach, and drops out there, is never masked
start: {west-far: 1, west: 1, island: 1, east: 1, east-far: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west-far, section/lane/west, section/lane/island,
              section/lane/east, section/lane/east-far, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - set: {island: 0}
  - set: {east: 0, east-far: 0}
  - set: {west: 1, island: 1, east: 1}
  - {elapsed: [section/lane/west, section/lane/island, section/lane/east], alarms: {lane/1b.vanished-train: 1}, states: {passage/lane/1: unsure}}
