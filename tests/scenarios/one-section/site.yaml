format: 1
name: Lights and arrows, one section to an approach
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
sections:
  west: {clear: hut.di0, length: 700 m}
  island: {clear: hut.di1, length: 20 m}
  east: {clear: hut.di2, length: 700 m}
crossings:
  lane:
    tracks:
      - {approach_a: [west], island: island, approach_b: [east], speed: 60 km/h}
    warning: {silence: hut.do0, arrow_from_a: hut.do1, arrow_from_b: hut.do2}
