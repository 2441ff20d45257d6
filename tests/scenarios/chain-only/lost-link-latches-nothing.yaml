format: 1
name: Start-up or a lost link alone latches nothing, and PBR lifts after the recovery time
start: {lane.erpr: 1, lane.button: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - {cut: hut, expect: {lane.pbr: 0}, alarms: {lane.emergency: 0, lane.external-erpr-down: 0, lane.drop-unconfirmed: 0, lane.stuck-relay: 0}}
  - restore: hut
  - {wait: 4.9 s, expect: {lane.pbr: 0}}
  - {wait: 0.1 s, expect: {lane.pbr: 1}}
  - {cut: hut, alarms: {lane.emergency: 0}}
  - set: {lane.erpr: 0}
  - restore: hut
  - {wait: 6 s, expect: {lane.pbr: 1}, alarms: {lane.external-erpr-down: 1}}
  - {cut: hut, expect: {lane.pbr: 0}, alarms: {lane.emergency: 0, lane.external-erpr-down: 0}}
