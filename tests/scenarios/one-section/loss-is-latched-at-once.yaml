format: 1
name: A train that vanishes from the island raises the alarm in that step, and a reset may follow at once
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - set: {island: 0}
  - set: {west: 1}
  - {elapsed: section/lane/west, set: {island: 1}}
  - {elapsed: section/lane/island, expect: {lane.silence: 0, lane.arrow_from_a: 0}, alarms: {lane/1a.vanished-train: 1}}
  - {command: lane.reset, alarms: {lane/1a.vanished-train: 0}}
