format: 1
name: A long closure raises an alarm for staff, and never opens the road
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {wait: 10 min, alarms: {lane.long-closure: 0}}
  - {set: {island: 0}, alarms: {lane.long-closure: 0}}
  - {wait: 179 s, alarms: {lane.long-closure: 0}}
  - {wait: 1 s, expect: {lane.silence: 0}, alarms: {lane.long-closure: 1}}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane.long-closure: 0}}
  - set: {island: 0}
  - {wait: 179 s, alarms: {lane.long-closure: 0}}
