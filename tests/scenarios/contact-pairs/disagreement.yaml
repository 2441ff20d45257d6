format: 1
name: The alarm is for contacts that can be read and still disagree after the changeover time
start: {lane.erpr: 1, lane.erpr_back: 0, lane.button: 1, lane.detector: 1, lane.reset: 0}
steps:
  - {wait: 6 s, expect: {lane.pbr: 1}}
  - set: {hut.di6: 0}
  - wait: 0.4 s
  - {set: {hut.di6: 1}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - {wait: 1 s, expect: {lane.pbr: 1}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - set: {hut.di6: 0}
  - {set: {hut.di6: unknown}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - {wait: 1 s, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - {set: {hut.di6: 0}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - {set: {hut.di6: unknown}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - set: {hut.di6: 0}
  - {wait: 0.5 s, alarms: {hut.di5+hut.di6.contacts-disagree: 1}}
  - {set: {hut.di6: unknown}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
  - set: {hut.di6: 0}
  - wait: 0.5 s
  - {set: {hut.di6: 1}, alarms: {hut.di5+hut.di6.contacts-disagree: 0}}
