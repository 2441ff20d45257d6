format: 1
name: An emergency, or a lifted barrier, puts the signal back
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/CE.set
  - wait: 5 s
  - set: {lane.barriers.up: 0, lane.barriers.down: 1}
  - {command: lane.notify, expect: {C.proceed: 0}}
  - {command: route/CE.set, expect: {C.proceed: 0}}
  - command: lane.reset
  - {command: route/CE.set, expect: {C.proceed: 1}}
  - {set: {lane.barriers.down: 0}, expect: {C.proceed: 0}}
