format: 1
name: Amber, red, entry barriers, exit barriers; then all rise, and the lights go off last
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {west: 0}, expect: {lane.silence: 0, lane.amber: 1}, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
  - {wait: 2.9 s, expect: {lane.amber: 1}}
  - {wait: 0.1 s, expect: {lane.amber: 0, lane.barriers.hold_up: 1}, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
  - {wait: 4.9 s, expect: {lane.barriers.hold_up: 1}}
  - {wait: 0.1 s, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
  - set: {lane.barriers.up: 0}
  - {wait: 9 s, expect: {lane.barriers.exit.hold_up: 1}}
  - {set: {lane.barriers.down: 1}, expect: {lane.barriers.exit.hold_up: 0, lane.barriers.closed_and_proved: 0}}
  - {wait: 9 s, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
  - {set: {lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}, expect: {lane.barriers.closed_and_proved: 1}, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1, island: 1}
  - {wait: 2 s, expect: {lane.silence: 0, lane.barriers.hold_up: 1, lane.barriers.exit.hold_up: 1, lane.barriers.closed_and_proved: 0}, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
  - {set: {lane.barriers.down: 0, lane.barriers.up: 1, lane.barriers.exit.down: 0}, expect: {lane.silence: 0}}
  - {set: {lane.barriers.exit.up: 1}, expect: {lane.silence: 1}, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
