format: 1
name: A train still seen behind a vanished one stays due, and a reset cannot hide its loss
start: {west-far: 1, west: 1, island: 1, east: 1, east-far: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west-far, section/lane/west, section/lane/island,
              section/lane/east, section/lane/east-far, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0, west-far: 0}
  - set: {west: 1}
  - {elapsed: section/lane/west, alarms: {lane/1a.vanished-train: 1}}
  - {expect: {lane.arrow_from_a: 1}, states: {approach/lane/1a: due}}
  - set: {west-far: 1}
  - {elapsed: section/lane/west-far, command: lane.reset, alarms: {lane/1a.vanished-train: 1}, states: {vanished-train/lane/1a: missing}}
