format: 1
name: A reset given in the very step in which another train vanishes is refused
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - set: {west: 1}
  - {elapsed: section/lane/west, alarms: {lane/1a.vanished-train: 1}, states: {passage/lane/1: unsure}}
  - {}
  - set: {west: 0}
  - set: {west: 1}
  - {elapsed: section/lane/west, command: lane.reset, alarms: {lane/1a.vanished-train: 1}, states: {vanished-train/lane/1a: missing}}
