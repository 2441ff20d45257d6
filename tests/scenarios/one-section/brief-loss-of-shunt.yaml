format: 1
name: A section must read clear for the whole confirmation time
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {west: 1}
  - wait: 1.9 s
  - {set: {west: 0}, alarms: {lane/1a.vanished-train: 0}}
  - wait: 5 s
  - set: {west: 1}
  - {wait: 1.9 s, alarms: {lane/1a.vanished-train: 0}}
  - {wait: 0.1 s, alarms: {lane/1a.vanished-train: 1}}
