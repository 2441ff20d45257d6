format: 1
name: A release that is overtaken by the train cannot free the next route
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/BW.set
  - set: {p22.normal: 0}
  - set: {p22.reverse: 1}
  - set: {e: 0}
  - command: route/BW.release
  - set: {loop: 0}
  - set: {e: 1}
  - {wait: 6 s, states: {route/BW: releasing}}
  - set: {loop: 1}
  - {wait: 6 s, states: {route/BW: free}}
  - {command: route/BW.set, expect: {B.proceed: 1}}
  - {wait: 200 s, expect: {B.proceed: 1}}
