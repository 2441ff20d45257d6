# A loose bolt made the circuit report no train, and the barriers rose.
format: 1
name: Nankai Koya line 2024, a section that clears with no passage over the island opens nothing
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - wait: 20 s
  - set: {west: 1}
  - {wait: 5 s, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
  - {set: {west: 0}, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1, island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0}}
