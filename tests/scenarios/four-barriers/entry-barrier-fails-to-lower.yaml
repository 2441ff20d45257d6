format: 1
name: While an entry barrier is not down, the exit stays open and none rises
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - command: lane.close
  - wait: 8 s
  - {wait: 10 s, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}, alarms: {lane.barrier-not-down: 1, lane.barrier-not-up: 0}}
  - {command: lane.release, expect: {lane.silence: 0, lane.barriers.hold_up: 0}}
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 0}, alarms: {lane.barrier-not-down: 0}}
  - {wait: 9.9 s, alarms: {lane.barrier-not-down: 0}}
  - {wait: 0.1 s, expect: {lane.barriers.hold_up: 0}, alarms: {lane.barrier-not-down: 1, lane.barrier-not-up: 0}}
  - {set: {lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}, expect: {lane.barriers.hold_up: 1}, alarms: {lane.barrier-not-down: 0}}
