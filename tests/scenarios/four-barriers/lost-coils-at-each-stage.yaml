format: 1
name: In the step in which its coils are lost the crossing starts afresh, at every stage of closing
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
single_steps:
  - links: {hut: 1, field: 1}
  - elapsed: [section/lane/outer, section/lane/west, section/lane/island, section/lane/east,
              recovery/lane/road]
  - expect: {lane.silence: 1}
  - {links: {hut: 0}, states: {crossing/lane: starting}}
  - links: {hut: 1}
  - elapsed: recovery/lane/road
  - expect: {lane.silence: 1}
  - {command: lane.close, expect: {lane.amber: 1}}
  - {links: {hut: 0}, command: lane.release, states: {crossing/lane: starting}}
  - links: {hut: 1}
  - elapsed: recovery/lane/road
  - expect: {lane.silence: 1}
  - {set: {lane.lamps: 0}, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {links: {hut: 0}, set: {lane.lamps: 1}, states: {crossing/lane: starting}}
  - links: {hut: 1}
  - elapsed: recovery/lane/road
  - {command: lane.close, expect: {lane.barriers.hold_up: 0, lane.barriers.exit.hold_up: 1}}
  - {links: {hut: 0}, command: lane.release, states: {crossing/lane: starting}}
  - links: {hut: 1}
  - {elapsed: recovery/lane/road, set: {lane.barriers.up: 0}, expect: {lane.barriers.hold_up: 1}}
  - {links: {hut: 0}, states: {crossing/lane: starting}}
  - links: {hut: 1}
  - elapsed: recovery/lane/road
  - {elapsed: crossing/lane, alarms: {lane.barrier-not-up: 1}}
  - {links: {hut: 0}, states: {crossing/lane: starting}}
  - {links: {hut: 1}, set: {lane.lamps: 0}}
  - {elapsed: recovery/lane/road, expect: {lane.barriers.hold_up: 0}}
  - {links: {hut: 0}, alarms: {lane.barrier-not-down: 0}, states: {crossing/lane: starting}}
