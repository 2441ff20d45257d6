format: 1
name: A train that cannot stop keeps the route, however long it takes
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - set: {app: 0}
  - command: route/AC.cancel
  - wait: 100 s
  - {set: {p: 0}, states: {route/AC: entered}}
  - {wait: 300 s, states: {route/AC: entered}}
  - {command: route/AC.cancel, states: {route/AC: entered}}
  - {command: route/BW.set, states: {route/BW: free}}
