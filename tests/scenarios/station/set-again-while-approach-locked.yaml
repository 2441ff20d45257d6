format: 1
name: A route that is asked for again clears again, if its points lie right
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {app: 0}
  - command: route/AC.cancel
  - set: {p21.normal: 0}
  - {command: route/AC.set, states: {route/AC: approach-locked}}
  - {set: {p21.normal: 1}, expect: {A.proceed: 0}}
  - {command: route/AC.set, expect: {A.proceed: 1}}
  - {wait: 200 s, expect: {A.proceed: 1}}
