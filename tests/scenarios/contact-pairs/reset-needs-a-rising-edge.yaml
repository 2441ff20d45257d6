format: 1
name: A two-contact reset acts when it goes from a proved 0 to a proved 1, and at no other time
start: {lane.erpr: 1, lane.erpr_back: 0, lane.button: 1, lane.detector: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - command: lane.notify
  - {set: {hut.di6: 0}, alarms: {lane.emergency: 1, hut.di5+hut.di6.contacts-disagree: 0}}
  - wait: 0.4 s
  - {set: {hut.di5: 1}, alarms: {lane.emergency: 0}}
  - {command: lane.notify, alarms: {lane.emergency: 1}}
  - {set: {hut.di5: 0}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - {set: {hut.di5: 1}, alarms: {lane.emergency: 1}}
  - set: {lane.reset: 0}
  - {set: {lane.reset: unknown}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - {set: {lane.reset: 1}, alarms: {lane.emergency: 1}}
  - set: {lane.reset: 0}
  - set: {hut.di6: 0}
  - {wait: 0.5 s, alarms: {hut.di5+hut.di6.contacts-disagree: 1}}
  - {set: {hut.di5: 1}, alarms: {lane.emergency: 1, hut.di5+hut.di6.contacts-disagree: 0}}
  - set: {lane.reset: unknown}
  - set: {hut.di5: 0, hut.di6: 0}
  - {set: {hut.di5: 1}, alarms: {lane.emergency: 1}}
