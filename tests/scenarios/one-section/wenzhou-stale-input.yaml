# A blown fuse froze "unoccupied". An input frozen behind a panel that still answers needs
# two contacts to be seen: see contact-pairs/clapham-false-feed.yaml.
format: 1
name: Wenzhou 2011, an input that stops being read does not keep its last value
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {set: {west: unknown}, expect: {lane.silence: 0}}
  - {wait: 1 h, expect: {lane.silence: 0}}
