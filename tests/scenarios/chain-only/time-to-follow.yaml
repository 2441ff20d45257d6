format: 1
name: However the chain stood, ERPR gets its full time to follow before an alarm
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - restart: intact
  - {command: lane.notify, alarms: {lane.stuck-relay: 0, lane.drop-unconfirmed: 0}}
  - wait: 0.5 s
  - {command: lane.reset, alarms: {lane.emergency: 0}}
  - {wait: 4.5 s, expect: {lane.pbr: 1}}
  - {command: lane.notify, alarms: {lane.stuck-relay: 0, lane.drop-unconfirmed: 0}}
  - command: lane.reset
  - set: {lane.erpr: 0}
  - wait: 1 s
  - set: {lane.erpr: 1, lane.button: 0}
  - {wait: 0.9 s, alarms: {lane.stuck-relay: 0, lane.drop-unconfirmed: 0}}
