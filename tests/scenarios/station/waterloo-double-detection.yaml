format: 1
name: Points detected both ways put the signal to stop, which does not clear by itself
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - {set: {p21.reverse: 1}, expect: {A.proceed: 0}, alarms: {points/p21.undetected: 1, points/p21.failed: 0}}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}}
  - {command: route/AC.set, expect: {p21.drive_normal: 0}}
  - {set: {p21.reverse: 0}, expect: {A.proceed: 0}, alarms: {points/p21.undetected: 0, signal/A.lamp-failure: 0}}
  - {command: route/AC.set, expect: {A.proceed: 1}}
  - command: route/AC.cancel
  - {set: {p21.normal: 0}, expect: {p21.drive_normal: 0, p21.drive_reverse: 0}, alarms: {points/p21.undetected: 1}}
  - {set: {p21.reverse: 1}, alarms: {points/p21.undetected: 0}}
  - {command: route/AD.set, expect: {A.proceed: 1, p21.drive_reverse: 0}}
  - {set: {p21.reverse: 0}, expect: {A.proceed: 0}, alarms: {points/p21.undetected: 1}}
