format: 1
name: ERPR that has not read up since PBR lifted cannot confirm a drop
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - command: lane.notify
  - set: {lane.erpr: 0}
  - {command: lane.reset, expect: {lane.pbr: 1}}
  - {command: lane.notify, states: {relay-chain/lane: dropping}}
  - {wait: 0.9 s, alarms: {lane.drop-unconfirmed: 0}}
  - {wait: 0.1 s, expect: {lane.pbr: 0}, alarms: {lane.drop-unconfirmed: 1, lane.stuck-relay: 0, lane.external-erpr-down: 0}}
  - {command: lane.reset, expect: {lane.pbr: 1}, alarms: {lane.drop-unconfirmed: 0}}
