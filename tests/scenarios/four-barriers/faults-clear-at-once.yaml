format: 1
name: A late barrier is acted on in the step in which it is proved
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
single_steps:
  - links: {hut: 1, field: 1}
  - elapsed: [section/lane/outer, section/lane/west, section/lane/island, section/lane/east,
              recovery/lane/road]
  - expect: {lane.silence: 1}
  - {set: {lane.barriers.up: 0, lane.barriers.exit.up: 0}, expect: {lane.silence: 0}}
  - elapsed: crossing/lane
  - {elapsed: crossing/lane, alarms: {lane.barrier-not-down: 1}}
  - {set: {lane.barriers.down: 1}, expect: {lane.barriers.exit.hold_up: 0}}
  - set: {lane.barriers.exit.down: 1}
  - expect: {lane.barriers.hold_up: 1}
  - {elapsed: crossing/lane, alarms: {lane.barrier-not-up: 1}}
  - {command: lane.close, expect: {lane.barriers.hold_up: 0}}
  - command: lane.release
  - expect: {lane.barriers.hold_up: 1}
  - {elapsed: crossing/lane, alarms: {lane.barrier-not-up: 1}}
  - {set: {lane.barriers.up: 1, lane.barriers.down: 0, lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}, expect: {lane.silence: 1}}
