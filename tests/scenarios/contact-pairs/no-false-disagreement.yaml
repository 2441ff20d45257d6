format: 1
name: A contact that cannot be read is never reported as disagreeing, and a changeover reads 0 at once
start: {lane.erpr: 1, lane.erpr_back: 0, lane.button: 1, lane.detector: 1, lane.reset: 0}
single_steps:
  - links: {hut: 1}
  - elapsed: [recovery/lane/chain]
  - {elapsed: relay-chain/lane, expect: {lane.pbr: 1}}
  - {set: {lane.button: unknown, lane.reset: unknown}, alarms: {hut.di3+hut.di4.contacts-disagree: 0, hut.di5+hut.di6.contacts-disagree: 0}}
  - {set: {lane.button: 1, lane.reset: 0}, alarms: {lane.emergency: 0}}
  - {set: {hut.di3: 0, hut.di6: 0}, alarms: {lane.emergency: 1}}
  - {set: {lane.button: unknown, lane.reset: unknown}, alarms: {hut.di3+hut.di4.contacts-disagree: 0, hut.di5+hut.di6.contacts-disagree: 0}}
