format: 1
name: A departing train masks the far approach only for the receding limit
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1}
  - wait: 2 s
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
  - {wait: 119 s, expect: {lane.silence: 1}}
  - {wait: 1 s, expect: {lane.silence: 0}}
  - {wait: 130 s, expect: {lane.silence: 0}}
  - set: {east: 1}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane/1b.vanished-train: 0}}
