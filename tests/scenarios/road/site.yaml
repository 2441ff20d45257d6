format: 1
name: Lights that escalate
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
  pole: {link: "modbus-tcp://127.0.0.1:5021", dead_man: {toggle: do15, timeout: 500 ms}}
sections:
  west: {clear: hut.di0, length: 700 m}
  island: {clear: hut.di1, length: 20 m}
  east: {clear: hut.di2, length: 700 m}
crossings:
  lane:
    tracks:
      - {approach_a: [west], island: island, approach_b: [east], speed: 60 km/h}
    warning: {silence: hut.do0}
    road:
      base_stations:
        far: {road: north, distance: 220 m, range: 80 m, limit: 50 km/h}
        mid: {road: north, distance: 120 m, range: 80 m, limit: 50 km/h}
        near: {road: north, distance: 50 m, limit: 50 km/h}
        other-side: {road: south, distance: 40 m}
      louder: pole.do0
      camera: pole.do1
