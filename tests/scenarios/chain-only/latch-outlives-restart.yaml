format: 1
name: The emergency, and the proof that ERPR's contact works, outlive a restart
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - command: lane.notify
  - set: {lane.erpr: 0}
  - restart: intact
  - {wait: 1 min, expect: {lane.pbr: 0}, alarms: {lane.emergency: 1}, states: {relay-chain/lane: signalling}}
  - {command: lane.reset, expect: {lane.pbr: 1}}
  - restart: damaged
  - {wait: 1 min, expect: {lane.pbr: 0}, alarms: {lane.emergency: 1, lane.drop-unconfirmed: 1}}
