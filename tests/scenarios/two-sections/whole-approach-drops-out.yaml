format: 1
name: Two sections that clear together, with no exit seen, may hide a second train
start: {west-far: 1, west: 1, island: 1, east: 1, east-far: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west-far, section/lane/west, section/lane/island,
              section/lane/east, section/lane/east-far, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west-far: 0}
  - set: {west: 0}
  - set: {island: 0}
  - set: {west-far: 1, west: 1}
  - {elapsed: [section/lane/west-far, section/lane/west], alarms: {lane/1a.vanished-train: 1}}
