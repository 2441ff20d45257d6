format: 1
name: A signal goes to stop for a train whatever its lamp says, and a false feed on one contact proves nothing
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - {set: {main: 0}, expect: {A.proceed: 0}}
  - {command: route/AC.set, expect: {A.proceed: 0}}
  - set: {main: 1}
  - wait: 6 s
  - command: route/AC.cancel
  - command: points/p21.reverse
  - {set: {p21.reverse: 1}, expect: {p21.drive_reverse: 1}}
  - wait: 10 s
  - {command: route/AD.set, expect: {A.proceed: 0}}
