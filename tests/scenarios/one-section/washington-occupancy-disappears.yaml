# An oscillation imitated a clear circuit under a stopped train.
format: 1
name: Washington Metro 2009, occupancy that disappears without an exit is not a clear line
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {island: 0}
  - set: {west: 1}
  - wait: 2 s
  - set: {island: 1}
  - {wait: 10 min, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
