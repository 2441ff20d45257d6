format: 1
name: A maintenance hold closes the road in the usual order, and its release opens it
start: {west: 1, island: 1, east: 1, lane.barriers.up: 1, lane.erpr: 1, lane.button: 1}
steps:
  - {wait: 6 s, expect: {lane.silence: 1, lane.barriers.hold_up: 1, lane.pbr: 1}}
  - {command: lane.close, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {wait: 4.9 s, expect: {lane.barriers.hold_up: 1}}
  - {wait: 0.1 s, expect: {lane.barriers.hold_up: 0}}
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1}, expect: {lane.barriers.hold_up: 0}}
  - {command: lane.release, expect: {lane.silence: 0, lane.barriers.hold_up: 1}}
  - {set: {lane.barriers.up: 1, lane.barriers.down: 0}, expect: {lane.silence: 1}}
