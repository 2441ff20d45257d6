format: 1
name: The long-closure alarm is not raised, even for a step, as the road opens
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
    alarms: {lane.long-closure: 0}
  - {expect: {lane.silence: 1}, alarms: {lane.long-closure: 0}}
  - alarms: {lane.long-closure: 0}
