format: 1
name: Points in the overlap are set with the route
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: points/p22.reverse
  - set: {p22.normal: 0}
  - set: {p22.reverse: 1}
  - {command: route/AC.set, expect: {p22.drive_normal: 1, A.proceed: 0}}
  - set: {p22.reverse: 0}
  - wait: 10 s
  - {command: route/AC.set, expect: {p22.drive_normal: 1}}
  - {set: {p22.normal: 1}, expect: {A.proceed: 1}}
