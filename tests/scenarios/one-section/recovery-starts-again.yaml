format: 1
name: Recovery counts from the last fault, however brief
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {west: unknown}, expect: {lane.silence: 0}}
  - set: {west: 1}
  - wait: 4 s
  - set: {west: unknown}
  - wait: 10 s
  - set: {west: 1}
  - wait: 4 s
  - set: {island: unknown}
  - set: {island: 1}
  - {wait: 4.9 s, expect: {lane.silence: 0}}
  - {wait: 0.1 s, expect: {lane.silence: 1}}
