format: 1
name: Unknown and then clear, with no train seen, is not a vanished train
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {cut: hut, expect: {lane.silence: 0}}
  - {wait: 1 min, expect: {lane.silence: 0}}
  - restore: hut
  - {wait: 4.9 s, expect: {lane.silence: 0}}
  - {wait: 0.1 s, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0, lane/1b.vanished-train: 0}}
