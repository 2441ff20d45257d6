format: 1
name: Whatever the crossing was doing when its coils were lost, it resumes from closed
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {cut: hut, alarms: {lane.barrier-not-down: 0}}
  - {restore: hut, expect: {lane.silence: 0, lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 0}}
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {command: lane.close, expect: {lane.amber: 1}}
  - {cut: hut, alarms: {lane.barrier-not-down: 0}}
  - command: lane.release
  - {restore: hut, expect: {lane.amber: 0, lane.barriers.hold_up: 0}}
  - {wait: 5 s, expect: {lane.silence: 1}}
  - command: lane.close
  - {wait: 3 s, expect: {lane.amber: 0, lane.barriers.hold_up: 1}}
  - {cut: hut, alarms: {lane.barrier-not-down: 0}}
  - command: lane.release
  - restore: hut
  - {wait: 5 s, expect: {lane.silence: 1}}
  - command: lane.close
  - {wait: 8 s, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - {cut: hut, alarms: {lane.barrier-not-down: 0}}
  - command: lane.release
  - set: {lane.barriers.up: 0}
  - {restore: hut, expect: {lane.barriers.exit.hold_up: 0}}
  - {wait: 5 s, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {cut: hut, alarms: {lane.barrier-not-down: 0}}
  - restore: hut
  - {wait: 15 s, alarms: {lane.barrier-not-up: 1}}
  - {cut: hut, alarms: {lane.barrier-not-down: 0}}
  - {restore: hut, expect: {lane.barriers.hold_up: 0}}
