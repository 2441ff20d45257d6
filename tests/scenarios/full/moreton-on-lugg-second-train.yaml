# The barriers were raised after one train, with another approaching on the other line.
format: 1
name: Moreton-on-Lugg 2010, the barriers stay down for a second train whatever an operator does
start: {w2: 1, w1: 1, island: 1, e1: 1, e2: 1, far-west: 1, down-west: 1, down-island: 1,
        down-east: 1, lane.lamps: 1, lane.override: 1, lane.barriers.up: 1,
        lane.barriers.exit.up: 1, lane.erpr: 1, lane.button: 1, lane.detector: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.silence: 1}}
  - set: {down-west: 0}
  - wait: 8 s
  - set: {lane.barriers.up: 0, lane.barriers.down: 1}
  - {set: {lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}, expect: {lane.barriers.closed_and_proved: 1}}
  - set: {down-island: 0}
  - set: {down-east: 0}
  - {set: {e2: 0}, expect: {lane.arrow_from_a: 1, lane.arrow_from_b: 1}}
  - set: {down-west: 1, down-island: 1}
  - {wait: 2 s, expect: {lane.silence: 0, lane.barriers.hold_up: 0, lane.arrow_from_a: 0}}
  - {command: lane.release, expect: {lane.barriers.hold_up: 0}}
  - {command: lane.reset, expect: {lane.barriers.hold_up: 0, lane.barriers.closed_and_proved: 1}}
