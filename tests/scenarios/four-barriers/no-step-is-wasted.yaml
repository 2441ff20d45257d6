format: 1
name: Barriers move, and "closed and proved" is given, in the step in which the conditions are met
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
single_steps:
  - links: {hut: 1, field: 1}
  - elapsed: [section/lane/outer, section/lane/west, section/lane/island, section/lane/east,
              recovery/lane/road]
  - expect: {lane.silence: 1}
  - command: lane.close
  - elapsed: crossing/lane
  - {elapsed: crossing/lane, expect: {lane.barriers.hold_up: 0}}
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1, lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}, expect: {lane.barriers.closed_and_proved: 1}}
  - {command: lane.release, expect: {lane.barriers.hold_up: 1}}
  - {set: {lane.barriers.down: 0, lane.barriers.exit.down: 0}, command: lane.close, expect: {lane.barriers.hold_up: 0}}
  - {set: {lane.barriers.down: 1}, alarms: {lane.barrier-not-down: 0}, states: {crossing/lane: lowering-all}}
  - {set: {lane.barriers.exit.down: 1}, expect: {lane.barriers.closed_and_proved: 1}}
  - {set: {lane.barriers.exit.down: 0}, alarms: {lane.barrier-not-down: 1}}
  - {set: {lane.barriers.exit.down: 1}, expect: {lane.barriers.closed_and_proved: 1}}
  - {set: {outer: unknown}, states: {crossing/lane: starting}}
