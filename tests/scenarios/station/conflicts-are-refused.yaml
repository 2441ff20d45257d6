format: 1
name: Shared track, opposed points and a listed conflict each refuse a route, and nothing is stored
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - {command: route/AD.set, expect: {p21.drive_reverse: 0}, states: {route/AD: free}}
  - {command: route/BW.set, expect: {p22.drive_reverse: 0}, states: {route/BW: free}}
  - {command: route/AC.cancel, expect: {A.proceed: 0}, states: {route/AC: free, route/AD: free, route/BW: free}}
  - command: route/CE.set
  - {command: route/AD.set, states: {route/AD: free}}
  - command: route/CE.cancel
  - command: route/AD.set
  - set: {p21.normal: 0}
  - {set: {p21.reverse: 1}, expect: {A.proceed: 1}}
  - {command: route/CE.set, states: {route/CE: free}}
  - {command: route/BW.set, states: {route/BW: free}}
