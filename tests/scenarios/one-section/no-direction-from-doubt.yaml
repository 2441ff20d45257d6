format: 1
name: An unknown approach, or both approaches at once, gives no direction of travel
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - {set: {west: unknown}, expect: {lane.silence: 0}, states: {passage/lane/1: unsure, recovery/lane/road: lost}}
  - {set: {west: 0}, states: {passage/lane/1: approaching-from-a}}
  - {set: {west: unknown}, states: {passage/lane/1: unsure}}
  - set: {west: 0}
  - {set: {east: 0}, states: {passage/lane/1: unsure}}
  - set: {west: 1, east: 1}
  - {elapsed: [section/lane/west, section/lane/east], states: {passage/lane/1: clear}}
  - {set: {west: 0, east: 0}, states: {passage/lane/1: unsure}}
