format: 1
name: Asking again while the signal cannot clear does not clear it later
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {A.lamp: 0}
  - wait: 1 s
  - set: {A.lamp: 1}
  - command: signal/A.block
  - command: route/AC.set
  - {command: signal/A.unblock, expect: {A.proceed: 0}}
  - {command: route/AC.set, expect: {A.proceed: 1}}
