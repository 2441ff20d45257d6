format: 1
name: Amber, and entry and exit barriers, with the inputs on a panel of their own
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
  field: {link: "modbus-tcp://127.0.0.1:5021"}
sections:
  outer: {clear: field.di0, length: 500 m}
  west: {clear: field.di1, length: 900 m}
  island: {clear: field.di2, length: 20 m}
  east: {clear: field.di3, length: 900 m}
crossings:
  lane:
    tracks:
      - {approach_a: [west], island: island, approach_b: [east], speed: 60 km/h, outer_a: outer}
    warning: {silence: hut.do0, amber: hut.do1, lamps: field.di4}
    barriers:
      hold_up: hut.do2
      down: field.di5
      up: field.di6
      exit: {hold_up: hut.do3, down: field.di7, up: field.di8}
      closed_and_proved: hut.do4
    override: field.di9
