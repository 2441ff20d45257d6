format: 1
name: A loss of shunt of five seconds releases nothing
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {p: 0}
  - set: {main: 0}
  - set: {p: 1}
  - wait: 5 s
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}}
  - set: {p: 0}
  - wait: 20 s
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}, alarms: {section/p.out-of-order: 0}}
