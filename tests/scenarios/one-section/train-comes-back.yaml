format: 1
name: A departing train that comes back over the island closes the road at once
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1, island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
  - {set: {island: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 0}}
  - set: {west: 0}
  - set: {east: 1, island: 1}
  - {wait: 2 s, expect: {lane.silence: 0}, alarms: {lane/1b.vanished-train: 0}}
  - set: {west: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
