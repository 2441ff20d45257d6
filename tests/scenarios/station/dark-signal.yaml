format: 1
name: A dark signal cannot clear, and holds the one before it at stop
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {C.lamp: 0}
  - {wait: 1 s, expect: {A.proceed: 0}, alarms: {signal/C.lamp-failure: 1}}
  - set: {C.lamp: 1}
  - {command: route/AC.set, expect: {A.proceed: 1}}
  - {set: {C.lamp: unknown}, expect: {A.proceed: 0}}
  - set: {C.lamp: 1}
  - command: route/AC.set
  - set: {C.lamp: 0}
  - {set: {C.lamp: unknown}, expect: {A.proceed: 0}}
  - set: {C.lamp: 1}
  - command: route/AC.set
  - set: {A.lamp: 0}
  - {wait: 1 s, expect: {A.proceed: 0}}
  - {set: {A.lamp: 1}, expect: {A.proceed: 0}, alarms: {signal/A.lamp-failure: 1}}
  - {command: route/AC.cancel, alarms: {signal/A.lamp-failure: 0}}
  - set: {A.lamp: 0}
  - wait: 1 s
  - {command: route/AC.set, expect: {A.proceed: 0}}
  - {set: {A.lamp: 1}, expect: {A.proceed: 1}}
  - {command: signal/A.block, expect: {A.proceed: 0}}
  - {command: signal/A.unblock, expect: {A.proceed: 0}}
  - command: route/AC.cancel
  - {command: route/AC.set, expect: {A.proceed: 1}}
