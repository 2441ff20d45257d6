format: 1
name: A train that vanishes keeps its locks, with an alarm, until an emergency release has run
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {p: 0}
  - set: {p: 1}
  - {wait: 6 s, expect: {A.proceed: 0}, alarms: {section/p.out-of-order: 1}}
  - {wait: 600 s, alarms: {section/p.out-of-order: 1}}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}}
  - {command: route/AC.release, states: {route/AC: releasing}}
  - wait: 119 s
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}, alarms: {section/p.out-of-order: 1}}
  - {wait: 1 s, alarms: {section/p.out-of-order: 0}, states: {route/AC: free}}
  - {command: route/AC.set, expect: {A.proceed: 1}}
