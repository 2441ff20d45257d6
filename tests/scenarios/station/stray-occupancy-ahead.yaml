format: 1
name: Occupancy ahead of the train, which then goes, releases nothing
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/CE.set
  - wait: 5 s
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1}, expect: {C.proceed: 1}}
  - {set: {out: 0}, expect: {C.proceed: 0}}
  - set: {out: 1}
  - {wait: 6 s, expect: {C.proceed: 0}, alarms: {section/out.out-of-order: 0}, states: {route/CE: locked}}
  - {command: route/CE.set, expect: {C.proceed: 1}}
  - set: {e: 0}
  - set: {out: 0}
  - set: {out: 1}
  - {wait: 6 s, alarms: {section/out.out-of-order: 0}, states: {route/CE: entered}}
