format: 1
name: The mask covers every section of the far approach as the train runs out
start: {west-far: 1, west: 1, island: 1, east: 1, east-far: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {west-far: 0}, expect: {lane.silence: 0, lane.arrow_from_a: 1}}
  - set: {west: 0}
  - set: {west-far: 1}
  - wait: 2 s
  - set: {island: 0}
  - set: {east: 0}
  - set: {west: 1}
  - wait: 2 s
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
  - {set: {east-far: 0}, expect: {lane.silence: 1}}
  - set: {east: 1}
  - {wait: 2 s, expect: {lane.silence: 1}}
  - set: {east-far: 1}
  - {wait: 2 s, expect: {lane.silence: 1}, alarms: {lane/1a.vanished-train: 0, lane/1b.vanished-train: 0}}
