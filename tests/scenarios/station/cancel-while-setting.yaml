format: 1
name: A throw under way runs on after a cancellation
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - {command: route/BW.set, expect: {p22.drive_reverse: 1}}
  - set: {p22.normal: 0}
  - {command: route/BW.cancel, expect: {p22.drive_reverse: 1}, states: {route/BW: free}}
  - {command: route/CE.set, states: {route/CE: free}}
  - {set: {p22.reverse: 1}, expect: {p22.drive_reverse: 0, B.proceed: 0}}
