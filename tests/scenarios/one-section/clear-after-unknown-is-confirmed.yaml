format: 1
name: A section that comes back from unknown must also read clear for the confirmation time
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {west: unknown}
  - wait: 5 s
  - set: {west: 1}
  - wait: 1 s
  - set: {west: unknown}
  - wait: 0.5 s
  - set: {west: 1}
  - {wait: 1.9 s, alarms: {lane/1a.vanished-train: 0}}
  - {wait: 0.1 s, alarms: {lane/1a.vanished-train: 1}}
