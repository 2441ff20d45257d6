format: 1
name: An input that is lost is never taken as still clear
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AC.set
  - {set: {main: unknown}, expect: {A.proceed: 0}}
  - set: {main: 1}
  - {wait: 6 s, expect: {A.proceed: 0}}
  - {command: route/AC.set, expect: {A.proceed: 1}}
  - {cut: hut, expect: {A.proceed: 0}, states: {route/AC: entered}}
  - restore: hut
  - {wait: 200 s, expect: {A.proceed: 0}, states: {route/AC: entered}}
