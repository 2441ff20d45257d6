format: 1
name: A train first seen on the approach and the island together is followed, but earns no mask
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - {set: {west: 0, island: 0}, expect: {lane.silence: 0}, states: {approach/lane/1a: entering, passage/lane/1: unsure}}
  - set: {east: 0}
  - set: {west: 1}
  - {elapsed: section/lane/west, expect: {lane.arrow_from_a: 0}, alarms: {lane/1a.vanished-train: 0}}
  - {set: {west: 0}, expect: {lane.arrow_from_a: 1}, alarms: {lane/1a.vanished-train: 0}, states: {approach/lane/1a: due}}
