format: 1
name: A train that vanishes in the last section keeps it locked
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {p: 0}
  - set: {main: 0}
  - set: {p: 1}
  - wait: 6 s
  - set: {main: 1}
  - {wait: 6 s, alarms: {section/main.out-of-order: 1}, states: {route/AC: entered}}
  - {command: route/AC.set, states: {route/AC: entered}}
