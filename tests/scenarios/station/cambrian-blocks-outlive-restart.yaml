format: 1
name: A block is enforced after a restart, and a damaged store blocks everything
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - {command: section/main.block, expect: {A.proceed: 0}}
  - restart: intact
  - wait: 120 s
  - {command: route/AC.set, states: {route/AC: free, block/section/main: blocked}}
  - command: section/main.unblock
  - {command: route/AC.set, expect: {A.proceed: 1}}
  - restart: damaged
  - {wait: 120 s, states: {block/points/p21: blocked, block/signal/A: blocked, station-control/halt: local}}
