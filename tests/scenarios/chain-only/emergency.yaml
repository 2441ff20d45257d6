format: 1
name: The button drops PBR, ERPR confirms it, and only a reset with the cause gone lifts it
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - {set: {lane.button: 0}, expect: {lane.pbr: 0}, alarms: {lane.emergency: 1, lane.external-erpr-down: 0, lane.drop-unconfirmed: 0, lane.stuck-relay: 0}, states: {relay-chain/lane: dropping}}
  - {set: {lane.erpr: 0}, states: {relay-chain/lane: signalling}}
  - {wait: 1 h, expect: {lane.pbr: 0}, alarms: {lane.external-erpr-down: 0, lane.drop-unconfirmed: 0, lane.stuck-relay: 0}}
  - {set: {lane.reset: 1}, alarms: {lane.emergency: 1}}
  - {set: {lane.button: 1}, expect: {lane.pbr: 0}}
  - {set: {lane.reset: 0}, expect: {lane.pbr: 0}}
  - {set: {lane.reset: 1}, expect: {lane.pbr: 1}, alarms: {lane.emergency: 0, lane.external-erpr-down: 0, lane.drop-unconfirmed: 0}}
  - {wait: 0.9 s, alarms: {lane.external-erpr-down: 0}}
  - {wait: 0.1 s, alarms: {lane.external-erpr-down: 1}}
