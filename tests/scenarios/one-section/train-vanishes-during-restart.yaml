format: 1
name: A train that was approaching before a restart, and is gone after it, has vanished
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - cut: hut
  - set: {west: 1}
  - restart: intact
  - restore: hut
  - {wait: 5 s, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
