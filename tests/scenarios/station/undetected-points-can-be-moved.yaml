format: 1
name: Points with no detection may be driven either way when free
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - set: {p21.normal: 0}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 1}}
  - set: {p21.reverse: 1}
  - set: {p21.reverse: 0}
  - {command: points/p21.normal, expect: {p21.drive_normal: 1}}
