format: 1
name: Points are not called while their motor's panel is lost, from any position
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - cut: motors
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}}
  - set: {p21.normal: 0}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}}
  - set: {p21.reverse: 1}
  - {command: points/p21.normal, expect: {p21.drive_normal: 0}}
  - restore: motors
  - command: points/p21.normal
  - wait: 10 s
  - cut: motors
  - {command: points/p21.normal, expect: {p21.drive_normal: 0}, alarms: {points/p21.failed: 1}}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}, alarms: {points/p21.failed: 1}}
