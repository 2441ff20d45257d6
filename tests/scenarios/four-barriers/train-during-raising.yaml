format: 1
name: A train during raising brings the barriers down again at once
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {set: {west: 0}, expect: {lane.silence: 0, lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}, alarms: {lane.barrier-not-down: 0}}
