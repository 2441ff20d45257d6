format: 1
name: The road closes at the first detection and opens behind the tail
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {west: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 1, lane.arrow_from_b: 0}}
  - {set: {island: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 1, lane.arrow_from_b: 0}}
  - {set: {east: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 1, lane.arrow_from_b: 0}}
  - set: {west: 1}
  - {wait: 2 s, expect: {lane.silence: 0, lane.arrow_from_a: 1, lane.arrow_from_b: 0}}
  - {set: {island: 1}, expect: {lane.silence: 0}}
  - {wait: 1.9 s, expect: {lane.silence: 0}}
  - {wait: 0.1 s, expect: {lane.silence: 1, lane.arrow_from_a: 0, lane.arrow_from_b: 0}}
  - {set: {east: 1}, expect: {lane.silence: 1}}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0, lane/1b.vanished-train: 0}}
  - {set: {east: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 0, lane.arrow_from_b: 1}}
