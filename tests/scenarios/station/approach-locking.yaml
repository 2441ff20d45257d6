format: 1
name: Cancelled with a train approaching, the route stays locked for the whole release time
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {app: 0}
  - {command: route/AC.cancel, expect: {A.proceed: 0}, states: {route/AC: approach-locked}}
  - set: {app: 1}
  - {wait: 119 s, states: {route/AC: approach-locked}}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}}
  - {command: route/AD.set, states: {route/AD: free}}
  - {command: points/p22.reverse, expect: {p22.drive_reverse: 0}}
  - {wait: 1 s, states: {route/AC: free}}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 1}}
  - {command: points/p22.reverse, expect: {p22.drive_reverse: 1}}
