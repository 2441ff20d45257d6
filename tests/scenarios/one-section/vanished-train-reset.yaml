format: 1
name: A vanished train outlives restart, and is reset only with every section clear
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - set: {west: 0}
  - set: {west: 1}
  - {wait: 2 s, alarms: {lane/1a.vanished-train: 1}}
  - restart: intact
  - {command: lane.reset, alarms: {lane/1a.vanished-train: 1}}
  - {wait: 10 s, expect: {lane.silence: 0}, alarms: {lane/1a.vanished-train: 1}}
  - set: {east: unknown}
  - {command: lane.reset, alarms: {lane/1a.vanished-train: 1}}
  - set: {east: 1}
  - {wait: 5 s, expect: {lane.silence: 0}}
  - {command: lane.reset, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0}}
