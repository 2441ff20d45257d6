format: 1
name: Barriers that do not rise leave the lights on, and still fall for the next train
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {wait: 9.9 s, alarms: {lane.barrier-not-up: 0}}
  - {wait: 0.1 s, expect: {lane.silence: 0, lane.barriers.hold_up: 1}, alarms: {lane.barrier-not-up: 1, lane.barrier-not-down: 0}}
  - {set: {lane.barriers.up: 1, lane.barriers.exit.up: 1}, expect: {lane.silence: 1}, alarms: {lane.barrier-not-up: 0}}
  - set: {lane.barriers.up: 0, lane.barriers.exit.up: 0}
  - restart: intact
  - {wait: 15 s, alarms: {lane.barrier-not-up: 1}}
  - {set: {west: 0}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}, alarms: {lane.barrier-not-up: 0, lane.barrier-not-down: 0}}
