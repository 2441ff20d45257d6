format: 1
name: A throw ends with its panel, and does not resume
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: points/p21.reverse
  - set: {p21.normal: 0}
  - {cut: motors, expect: {p21.drive_reverse: 0}, alarms: {points/p21.undetected: 1}}
  - {restore: motors, expect: {p21.drive_reverse: 0}}
  - command: points/p21.normal
  - {cut: motors, expect: {p21.drive_normal: 0}, alarms: {points/p21.undetected: 1}}
  - {command: route/AD.set, states: {route/AD: free}}
  - {restore: motors, expect: {p21.drive_normal: 0}}
