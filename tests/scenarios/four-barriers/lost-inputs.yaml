format: 1
name: Lost inputs close the road in order, and it reopens only after the recovery time
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {cut: field, expect: {lane.silence: 0, lane.amber: 0, lane.barriers.hold_up: 1}}
  - {wait: 4.9 s, expect: {lane.barriers.hold_up: 1}}
  - {wait: 0.1 s, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - set: {lane.barriers.up: 0, lane.barriers.down: 1, lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}
  - {restore: field, expect: {lane.barriers.exit.hold_up: 0, lane.barriers.closed_and_proved: 0}}
  - {wait: 4.9 s, expect: {lane.barriers.hold_up: 0}}
  - {wait: 0.1 s, expect: {lane.barriers.hold_up: 1}}
