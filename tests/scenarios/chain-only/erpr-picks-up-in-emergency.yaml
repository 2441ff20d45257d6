format: 1
name: Confirmation is withdrawn as soon as ERPR stops reading down
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - command: lane.notify
  - {set: {lane.erpr: 0}, states: {relay-chain/lane: signalling}}
  - {set: {lane.erpr: 1}, alarms: {lane.stuck-relay: 0, lane.drop-unconfirmed: 0}, states: {relay-chain/lane: dropping}}
  - {wait: 1 s, alarms: {lane.stuck-relay: 1}}
  - {set: {lane.erpr: unknown}, alarms: {lane.stuck-relay: 1, lane.drop-unconfirmed: 1}}
  - {set: {lane.erpr: 1}, alarms: {lane.drop-unconfirmed: 0}, states: {relay-chain/lane: dropping}}
  - set: {lane.erpr: unknown}
  - {wait: 1 s, alarms: {lane.drop-unconfirmed: 1}}
  - {set: {lane.erpr: 0}, alarms: {lane.drop-unconfirmed: 0}, states: {relay-chain/lane: signalling}}
