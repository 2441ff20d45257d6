format: 1
name: A vehicle short enough to stand wholly on the island still opens the road behind it
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {island: 0}
  - set: {west: 1}
  - {wait: 10 s, expect: {lane.silence: 0, lane.arrow_from_a: 1}, alarms: {lane/1a.vanished-train: 0}}
  - {set: {east: 0}, expect: {lane.silence: 0, lane.arrow_from_b: 0}}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0}}
