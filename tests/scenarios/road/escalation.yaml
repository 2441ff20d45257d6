format: 1
name: The warning escalates for a vehicle that is too fast, for at least its hold
start: {west: 1, island: 1, east: 1}
steps:
  - {wait: 5 s, expect: {lane.silence: 1}}
  - {command: lease/speeding/lane.take, expect: {lane.road.camera: 0}}
  - {set: {island: 0}, expect: {lane.road.camera: 1, lane.road.louder: 1}}
  - {command: lease/speeding/lane.end, expect: {lane.road.camera: 1}}
  - {wait: 4.9 s, expect: {lane.road.camera: 1}}
  - {wait: 0.2 s, expect: {lane.road.camera: 0, lane.silence: 0}}
  - {command: lease/speeding/lane.take, expect: {lane.road.camera: 1}}
  - {wait: 30 s, expect: {lane.road.camera: 1}}
  - {command: lease/speeding/lane.end, expect: {lane.road.camera: 0}}
  - {command: lease/speeding/lane.take, expect: {lane.road.camera: 1}}
  - cut: pole
  - {restore: pole, expect: {lane.road.camera: 0}}
  - {command: lease/speeding/lane.take, expect: {lane.road.camera: 1}}
  - set: {island: 1}
  - {wait: 2 s, expect: {lane.silence: 1, lane.road.camera: 0}}
