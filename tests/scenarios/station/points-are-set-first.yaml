format: 1
name: The signal clears only once the points are detected
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - {command: route/AD.set, expect: {p21.drive_reverse: 1, p21.drive_normal: 0, A.proceed: 0}, states: {route/AD: setting}}
  - {command: points/p22.reverse, expect: {p22.drive_reverse: 0}}
  - {set: {p21.normal: 0}, expect: {p21.drive_reverse: 1}, alarms: {points/p21.undetected: 0}}
  - wait: 9 s
  - {set: {p21.reverse: 1}, expect: {p21.drive_reverse: 0, A.proceed: 1, A.green: 0}, alarms: {points/p21.failed: 0, points/p21.undetected: 0}}
  - {command: route/AD.cancel, expect: {A.proceed: 0}, states: {route/AD: approach-locked}}
  - {wait: 120 s, states: {route/AD: free}}
  - {command: route/AC.set, expect: {p21.drive_normal: 1, p21.drive_reverse: 0, A.proceed: 0}}
  - {set: {p21.reverse: 0}, expect: {p21.drive_normal: 1}, alarms: {points/p21.undetected: 0}}
  - {wait: 9 s, alarms: {points/p21.failed: 0}}
  - {set: {p21.normal: 1}, expect: {p21.drive_normal: 0, A.proceed: 1}, alarms: {points/p21.failed: 0, points/p21.undetected: 0}}
