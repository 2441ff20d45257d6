format: 1
name: A train that passes the signal at stop locks the route, and the throw runs on
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/BW.set
  - set: {p22.normal: 0}
  - {set: {e: 0}, expect: {p22.drive_reverse: 1}, states: {route/BW: entered}}
  - {set: {p22.reverse: 1}, expect: {p22.drive_reverse: 0, B.proceed: 0}}
