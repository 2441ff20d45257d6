# A loose wire fed a relay that should have dropped.
format: 1
name: Clapham 1988, a falsely fed contact is found out by its partner
start: {lane.erpr: 1, lane.erpr_back: 0, lane.button: 1, lane.detector: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - {set: {hut.di4: 1}, expect: {lane.pbr: 0}}
  - {wait: 0.4 s, alarms: {hut.di3+hut.di4.contacts-disagree: 0}}
  - {wait: 0.1 s, alarms: {hut.di3+hut.di4.contacts-disagree: 1}}
  - {command: lane.reset, expect: {lane.pbr: 0}, alarms: {lane.emergency: 1}}
  - {set: {hut.di4: 0}, alarms: {hut.di3+hut.di4.contacts-disagree: 0}}
  - {command: lane.reset, expect: {lane.pbr: 0}, alarms: {lane.emergency: 0}}
  - {wait: 5 s, expect: {lane.pbr: 1}}
