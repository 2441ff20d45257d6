format: 1
name: A barrier proved both up and down raises its alarm and leaves the road warned
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {lane.barriers.down: 1}, expect: {lane.silence: 0, lane.barriers.hold_up: 1}, alarms: {lane.barrier-up-and-down: 1}}
  - {wait: 1 min, expect: {lane.silence: 0, lane.barriers.closed_and_proved: 0}}
