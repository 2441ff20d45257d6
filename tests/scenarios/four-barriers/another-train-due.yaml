format: 1
name: An outer section keeps a closed road closed, but does not close an open one
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {outer: 0}, expect: {lane.silence: 1}}
  - {command: lane.close, expect: {lane.amber: 1}}
  - wait: 8 s
  - set: {lane.barriers.up: 0, lane.barriers.down: 1, lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}
  - {command: lane.release, expect: {lane.barriers.hold_up: 0, lane.barriers.closed_and_proved: 1}}
  - restart: intact
  - {wait: 5 s, expect: {lane.barriers.hold_up: 0, lane.barriers.closed_and_proved: 1}}
  - set: {outer: 1}
  - {wait: 2 s, expect: {lane.barriers.hold_up: 1}}
