# With no island circuit, the barriers rose with a wagon across the road.
format: 1
name: Stainforth Road 2018, a tail that stops on the crossing keeps the barriers down
start: {west: 1, island: 1, east: 1, lane.barriers.up: 1, lane.erpr: 1, lane.button: 1}
steps:
  - {wait: 6 s, expect: {lane.silence: 1, lane.barriers.hold_up: 1, lane.pbr: 1}}
  - {set: {west: 0}, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {wait: 4.9 s, expect: {lane.barriers.hold_up: 1}}
  - {wait: 0.1 s, expect: {lane.barriers.hold_up: 0}}
  - set: {lane.barriers.up: 0, lane.barriers.down: 1}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1}
  - {wait: 1 h, expect: {lane.silence: 0, lane.barriers.hold_up: 0}}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {set: {lane.barriers.down: 0}, expect: {lane.silence: 0}}
  - {set: {lane.barriers.up: 1}, expect: {lane.silence: 1}}
