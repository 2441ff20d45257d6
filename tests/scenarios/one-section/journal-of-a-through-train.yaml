format: 1
name: Each stage of a passage is recognised in the step in which it is detected
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - {expect: {lane.arrow_from_a: 0, lane.arrow_from_b: 0}, states: {long-closure/lane: open}}
  - {set: {west: 0}, expect: {lane.silence: 0, lane.arrow_from_b: 0}, states: {approach/lane/1a: due, passage/lane/1: approaching-from-a}}
  - {set: {island: 0}, elapsed: crossing/lane, expect: {lane.silence: 0}, states: {approach/lane/1a: entering, passage/lane/1: crossing-to-b}}
  - set: {west: 1}
  - {elapsed: [section/lane/west, long-closure/lane], states: {approach/lane/1a: on-island}}
  - {set: {east: 0}, states: {approach/lane/1a: crossed, approach/lane/1b: departing}}
  - set: {island: 1}
  - {elapsed: section/lane/island, states: {passage/lane/1: receding-on-b}}
  - {set: {east: 1}, expect: {lane.silence: 1}, states: {long-closure/lane: open}}
  - {elapsed: section/lane/east, expect: {lane.silence: 1, lane.arrow_from_a: 0, lane.arrow_from_b: 0}, states: {approach/lane/1b: empty, passage/lane/1: clear}}
