format: 1
name: ERPR down while armed is an external alarm, which latches nothing
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - {set: {lane.erpr: 0}, expect: {lane.pbr: 1}, alarms: {lane.external-erpr-down: 1, lane.emergency: 0, lane.drop-unconfirmed: 0, lane.stuck-relay: 0}}
  - {set: {lane.erpr: 1}, expect: {lane.pbr: 1}, alarms: {lane.external-erpr-down: 0, lane.drop-unconfirmed: 0}}
  - {set: {lane.erpr: 0}, alarms: {lane.external-erpr-down: 1}}
  - {set: {lane.button: 0}, alarms: {lane.external-erpr-down: 0}, states: {relay-chain/lane: signalling}}
