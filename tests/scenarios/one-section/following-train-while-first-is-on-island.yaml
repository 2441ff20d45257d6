format: 1
name: A second train seen while the first is on the island must itself cross
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1}
  - wait: 2 s
  - set: {west: 0}
  - set: {west: 1}
  - {wait: 2 s, alarms: {lane/1a.vanished-train: 1}}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 0}}
