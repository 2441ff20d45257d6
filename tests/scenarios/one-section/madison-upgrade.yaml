# The warning was disabled during a software upgrade, with trains still running.
format: 1
name: Madison 2012, a gateway that is restarted for an upgrade leaves the road warned
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {restart: intact, expect: {lane.silence: 0}}
  - set: {west: 0}
  - {wait: 1 min, expect: {lane.silence: 0}}
