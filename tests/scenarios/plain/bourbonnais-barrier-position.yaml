# Whether the gates had come down was disputed afterwards.
format: 1
name: Bourbonnais 1999, a barrier's position is measured and never assumed
start: {west: 1, island: 1, east: 1, lane.barriers.up: 1, lane.erpr: 1, lane.button: 1}
steps:
  - {wait: 6 s, expect: {lane.silence: 1, lane.barriers.hold_up: 1, lane.pbr: 1}}
  - set: {west: 0}
  - {wait: 14.9 s, alarms: {lane.barrier-not-down: 0}}
  - {wait: 0.1 s, expect: {lane.silence: 0, lane.barriers.hold_up: 0}, alarms: {lane.barrier-not-down: 1}}
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1}, alarms: {lane.barrier-not-down: 0}}
