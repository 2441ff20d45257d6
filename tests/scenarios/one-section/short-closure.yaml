format: 1
name: A closure that ends in time raises no alarm, even for a step
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {island: 0}
  - {set: {island: 1}, elapsed: crossing/lane}
  - elapsed: section/lane/island
  - {}
  - {expect: {lane.silence: 1}, alarms: {lane.long-closure: 0}}
