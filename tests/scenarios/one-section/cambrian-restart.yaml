# A restart dropped the restrictions while the displays showed them applied.
format: 1
name: Cambrian 2017, a restriction outlives a restart, even with its store damaged
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - command: lane.close
  - restart: intact
  - {wait: 10 s, expect: {lane.silence: 0}, alarms: {lane.override: 1}}
  - restart: damaged
  - wait: 10 s
  - {command: lane.reset, expect: {lane.silence: 0}, alarms: {lane.override: 1, lane/1a.vanished-train: 0}}
  - {command: lane.release, expect: {lane.silence: 1}, alarms: {lane.override: 0}}
