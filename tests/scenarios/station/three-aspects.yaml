format: 1
name: Green needs the next signal at proceed
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - {command: route/AC.set, expect: {A.proceed: 1, A.green: 0}}
  - command: route/CE.set
  - wait: 5 s
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1}, expect: {C.proceed: 1, A.green: 1}, alarms: {signal/A.lamp-failure: 0}}
  - {command: route/CE.cancel, expect: {C.proceed: 0, A.proceed: 1, A.green: 0}, alarms: {signal/A.lamp-failure: 0}}
  - command: route/CE.set
  - wait: 5 s
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1}, expect: {A.green: 1}}
  - {command: signal/A.block, expect: {A.proceed: 0, A.green: 0}, alarms: {signal/A.lamp-failure: 0}}
  - {command: signal/A.unblock, expect: {A.proceed: 0}}
  - {command: route/AC.set, expect: {A.green: 1}}
  - {set: {main: 0}, expect: {A.proceed: 0}}
  - set: {main: 1}
  - {wait: 6 s, expect: {A.proceed: 0}}
  - {command: route/AC.set, expect: {A.green: 1}}
  - {command: route/AC.cancel, expect: {A.proceed: 0, A.green: 0}, alarms: {signal/A.lamp-failure: 0}}
