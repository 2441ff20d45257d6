# A bypass jumper left on the control relay disabled the warning.
format: 1
name: McLean 1999, an override that is left on alarms, and can only keep the road closed
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {command: lane.close, expect: {lane.silence: 0}, alarms: {lane.override: 1}}
  - {wait: 1 h, expect: {lane.silence: 0}, alarms: {lane.override: 1, lane.long-closure: 1}}
  - set: {west: 0}
  - {command: lane.release, expect: {lane.silence: 0}, alarms: {lane.override: 0}}
