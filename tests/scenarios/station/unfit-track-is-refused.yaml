format: 1
name: Occupied or blocked track, and points that cannot move, each refuse a route
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - set: {main: 0}
  - {command: route/AC.set, states: {route/AC: free}}
  - set: {main: 1}
  - wait: 6 s
  - set: {e: 0}
  - {command: route/AC.set, states: {route/AC: free}}
  - set: {e: 1}
  - wait: 6 s
  - command: section/main.block
  - {command: route/AC.set, states: {route/AC: free}}
  - command: section/main.unblock
  - command: signal/A.block
  - {command: route/AC.set, states: {route/AC: free}}
  - command: signal/A.unblock
  - command: points/p21.block
  - {command: route/AD.set, states: {route/AD: free}}
  - {command: points/p21.reverse, expect: {p21.drive_reverse: 0}}
  - {command: route/AC.set, expect: {A.proceed: 1}}
