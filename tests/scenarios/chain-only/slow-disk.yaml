format: 1
name: A drop is not confirmed until its latch is on disk, and a slow disk is not a stuck relay
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
single_steps:
  - links: {hut: 1}
  - elapsed: [recovery/lane/chain]
  - {elapsed: relay-chain/lane, expect: {lane.pbr: 1}, alarms: {lane.external-erpr-down: 0}}
  - {command: lane.notify, saved: {relay-chain/lane: 0}}
  - {set: {lane.erpr: 0}, states: {relay-chain/lane: dropping}}
  - {elapsed: relay-chain/lane, alarms: {lane.drop-unconfirmed: 1, lane.stuck-relay: 0}}
  - alarms: {lane.drop-unconfirmed: 1}
  - {saved: {relay-chain/lane: 1}, states: {relay-chain/lane: signalling}}
  - {command: lane.reset, states: {erpr-contact/lane: unproved}}
