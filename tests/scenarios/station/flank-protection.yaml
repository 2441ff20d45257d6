format: 1
name: Flank points stay locked until the train is wholly in the last section
start: {app: 1, p: 1, main: 1, loop: 1, e: 1, road: 1, out: 1, p21.normal: 1, p22.normal: 1, A.lamp: 1, C.lamp: 1, lane.barriers.down: 1, lane.erpr: 1}
steps:
  - wait: 120 s
  - set: {lane.barriers.down: 0, lane.barriers.up: 1}
  - command: route/AD.set
  - set: {p21.normal: 0}
  - {set: {p21.reverse: 1}, expect: {A.proceed: 1}}
  - {set: {p22.normal: 0}, expect: {A.proceed: 0}}
  - set: {p22.normal: 1}
  - {command: route/AD.set, expect: {A.proceed: 1}}
  - set: {p: 0}
  - set: {loop: 0}
  - {command: points/p22.reverse, expect: {p22.drive_reverse: 0}}
  - set: {p: 1}
  - wait: 6 s
  - {command: points/p22.reverse, expect: {p22.drive_reverse: 1}}
