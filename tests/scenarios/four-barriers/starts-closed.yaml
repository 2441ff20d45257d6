format: 1
name: A crossing that starts with the road needed stays closed, and checks its barriers
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 0}
steps:
  - {wait: 4.9 s, expect: {lane.barriers.hold_up: 0}, alarms: {lane.barrier-not-down: 0, lane.barrier-not-up: 0}}
  - {wait: 10 s, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 0}, alarms: {lane.barrier-not-down: 0}}
  - {wait: 0.1 s, alarms: {lane.barrier-not-down: 1}}
