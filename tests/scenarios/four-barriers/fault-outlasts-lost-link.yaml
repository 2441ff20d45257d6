format: 1
name: A barrier that failed to lower is not forgotten through a lost link
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - command: lane.close
  - {wait: 18 s, alarms: {lane.barrier-not-down: 1}}
  - {cut: hut, alarms: {lane.barrier-not-down: 1}}
  - set: {lane.barriers.up: 0, lane.barriers.down: 1, lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}
  - {restore: hut, expect: {lane.barriers.closed_and_proved: 0}, alarms: {lane.barrier-not-down: 1}}
  - {wait: 5 s, expect: {lane.barriers.closed_and_proved: 1}, alarms: {lane.barrier-not-down: 0}}
