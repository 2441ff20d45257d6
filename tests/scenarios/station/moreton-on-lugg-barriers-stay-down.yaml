format: 1
name: The barriers cannot rise while a route over them is locked or approach locked
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - {command: route/CE.set, expect: {lane.silence: 0, C.proceed: 0}}
  - {wait: 5 s, expect: {lane.barriers.hold_up: 0, C.proceed: 0}}
  - {set: {lane.barriers.up: 0, lane.barriers.down: 1}, expect: {C.proceed: 1}}
  - set: {main: 0}
  - {command: route/CE.cancel, expect: {C.proceed: 0}}
  - command: lane.release
  - {wait: 119 s, expect: {lane.barriers.hold_up: 0}}
  - {wait: 1 s, expect: {lane.barriers.hold_up: 1}}
