format: 1
name: A train that sets back off the island has not crossed, and keeps the road closed
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {island: 0}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 0, lane.arrow_from_a: 1}}
  - set: {west: 1}
  - {wait: 2 s, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
