format: 1
name: A vanished train that reappears on the island is followed only if all else is known and clear
start: {west: 1, island: 1, east: 1}
single_steps:
  - links: {hut: 1}
  - elapsed: [section/lane/west, section/lane/island, section/lane/east, recovery/lane/road]
  - expect: {lane.silence: 1}
  - set: {west: 0}
  - set: {west: 1}
  - elapsed: section/lane/west
  - {}
  - {set: {island: 0}, states: {passage/lane/1: crossing-to-b}}
  - set: {island: 1}
  - elapsed: section/lane/island
  - {states: {passage/lane/1: clear}}
  - {set: {island: unknown}, states: {passage/lane/1: unsure}}
  - set: {island: 1}
  - {elapsed: section/lane/island, states: {passage/lane/1: clear}}
  - {set: {island: 0, east: 0}, states: {passage/lane/1: unsure}}
