format: 1
name: A hold, a lamp failure or a lost input brings down barriers that are rising or stuck
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1}
steps:
  - {wait: 5 s, expect: {lane.barriers.hold_up: 1}}
  - {set: {lane.override: 0}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - set: {lane.override: 1}
  - restart: intact
  - {wait: 5 s, expect: {lane.barriers.hold_up: 1}}
  - {set: {lane.lamps: 0}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - set: {lane.lamps: 1}
  - restart: intact
  - {wait: 5 s, expect: {lane.barriers.hold_up: 1}}
  - {set: {outer: unknown}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - set: {outer: 1}
  - restart: intact
  - {wait: 15 s, alarms: {lane.barrier-not-up: 1}}
  - {set: {lane.override: 0}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - set: {lane.override: 1}
  - restart: intact
  - {wait: 15 s, alarms: {lane.barrier-not-up: 1}}
  - {set: {lane.lamps: 0}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - set: {lane.lamps: 1}
  - restart: intact
  - {wait: 15 s, alarms: {lane.barrier-not-up: 1}}
  - {set: {outer: unknown}, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
