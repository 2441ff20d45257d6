format: 1
name: A train that passes the other way over the whole approach accounts for a vanished one
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {west: 1}
  - wait: 2 s
  - set: {east: 0}
  - set: {island: 0}
  - set: {west: 0}
  - set: {east: 1, island: 1}
  - {wait: 2 s, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
  - set: {west: 1}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0}}
