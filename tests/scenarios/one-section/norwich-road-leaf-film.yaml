# A 16 s loss-of-shunt timer ran out and raised the barriers in front of the train.
format: 1
name: Norwich Road 2019, a train hidden by leaf film keeps the road closed for as long as it takes
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {west: 1}
  - {wait: 16 s, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1, lane/1b.vanished-train: 0}}
  - {wait: 1 h, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
  - {set: {island: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 1, lane.arrow_from_b: 0}}
  - {set: {east: 0}, alarms: {lane/1a.vanished-train: 1}}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0}}
