format: 1
name: Failed points are tried again only on request, and never under a train
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/BW.set
  - set: {p22.normal: 0}
  - {wait: 10 s, expect: {p22.drive_reverse: 0}, alarms: {points/p22.failed: 1, points/p22.undetected: 0}}
  - {wait: 60 s, expect: {p22.drive_reverse: 0, p22.drive_normal: 0}}
  - {command: route/BW.set, expect: {p22.drive_reverse: 1}, alarms: {points/p22.failed: 0}}
  - wait: 10 s
  - command: route/BW.cancel
  - set: {e: 0}
  - {command: points/p22.reverse, expect: {p22.drive_reverse: 0}}
  - {command: points/p22.normal, expect: {p22.drive_normal: 0}}
  - set: {e: 1}
  - {wait: 6 s, expect: {p22.drive_reverse: 0, p22.drive_normal: 0}}
  - {command: points/p22.normal, expect: {p22.drive_normal: 1}}
  - {wait: 10 s, expect: {p22.drive_normal: 0}, alarms: {points/p22.failed: 1}}
  - {set: {p22.normal: 1}, alarms: {points/p22.failed: 1}}
  - {command: route/AC.set, expect: {A.proceed: 1}, alarms: {points/p22.failed: 0}}
