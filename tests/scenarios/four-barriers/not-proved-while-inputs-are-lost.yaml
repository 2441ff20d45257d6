format: 1
name: The crossing is not offered as closed and proved, even for a step, while any input is lost
start: {west: 1, island: 1, east: 1, outer: 1, lane.lamps: 1, lane.override: 1,
        lane.barriers.up: 1, lane.barriers.down: 0,
        lane.barriers.exit.up: 1, lane.barriers.exit.down: 0}
single_steps:
  - links: {hut: 1, field: 1}
  - elapsed: [section/lane/outer, section/lane/west, section/lane/island, section/lane/east,
              recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {outer: unknown}
  - {elapsed: crossing/lane, expect: {lane.barriers.hold_up: 0}}
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1, lane.barriers.exit.up: 0, lane.barriers.exit.down: 1}, expect: {lane.barriers.closed_and_proved: 0}}
