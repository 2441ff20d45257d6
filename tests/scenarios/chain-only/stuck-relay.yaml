format: 1
name: ERPR that does not follow PBR raises an alarm that lasts until it is seen to drop
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - command: lane.notify
  - {wait: 0.9 s, alarms: {lane.stuck-relay: 0}}
  - {wait: 0.1 s, expect: {lane.pbr: 0}, alarms: {lane.stuck-relay: 1, lane.drop-unconfirmed: 0, lane.external-erpr-down: 0}}
  - {command: lane.reset, expect: {lane.pbr: 1}, alarms: {lane.stuck-relay: 1, lane.emergency: 0}}
  - {restart: intact, alarms: {lane.stuck-relay: 1}}
  - wait: 6 s
  - command: lane.notify
  - wait: 1 s
  - {set: {lane.erpr: 0}, alarms: {lane.stuck-relay: 0, lane.drop-unconfirmed: 0}, states: {relay-chain/lane: signalling}}
