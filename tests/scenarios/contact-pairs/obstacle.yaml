format: 1
name: An obstacle drops PBR, the back contact confirms it, and a reset needs the crossing clear
start: {lane.erpr: 1, lane.erpr_back: 0, lane.button: 1, lane.detector: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - {set: {lane.detector: 0}, expect: {lane.pbr: 0}, alarms: {lane.emergency: 1}}
  - {set: {lane.erpr: 0}, states: {relay-chain/lane: dropping}}
  - {set: {lane.erpr_back: 1}, states: {relay-chain/lane: signalling}}
  - {command: lane.reset, expect: {lane.pbr: 0}}
  - {set: {lane.detector: 1}, expect: {lane.pbr: 0}}
  - {set: {lane.reset: 1}, expect: {lane.pbr: 1}}
