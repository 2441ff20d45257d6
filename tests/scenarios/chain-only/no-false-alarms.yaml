format: 1
name: The chain confirms in the step in which it can, and raises no alarm on the way
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
single_steps:
  - links: {hut: 1}
  - elapsed: [recovery/lane/chain]
  - {elapsed: relay-chain/lane, expect: {lane.pbr: 1}, alarms: {lane.external-erpr-down: 0}}
  - {command: lane.notify, saved: {relay-chain/lane: 1}, expect: {lane.pbr: 0}, alarms: {lane.drop-unconfirmed: 0}}
  - {set: {lane.erpr: 0}, states: {relay-chain/lane: signalling}}
  - {set: {lane.erpr: 1}, alarms: {lane.drop-unconfirmed: 0}}
  - {elapsed: relay-chain/lane, alarms: {lane.stuck-relay: 1}}
  - {set: {lane.erpr: 0}, states: {relay-chain/lane: signalling}}
  - command: lane.reset
  - {command: lane.notify, alarms: {lane.drop-unconfirmed: 0}}
  - command: lane.reset
  - {}
  - elapsed: relay-chain/lane
  - alarms: {lane.external-erpr-down: 1}
  - {command: lane.notify, alarms: {lane.drop-unconfirmed: 0}}
