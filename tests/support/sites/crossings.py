"""Invented sites for tests. Between them they use every key of a crossing."""

from specs.site_file import parse_site

PLAIN = """
format: 1
name: Plain
cycle: 10 ms
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
sections:
  west: {clear: hut.di0, length: 700 m}
  island: {clear: hut.di1, length: 20 m}
  east: {clear: hut.di2, length: 700 m}
crossings:
  lane:
    position: {lat: 35.0, lon: 139.0}
    tracks:
      - {approach_a: [west], island: island, approach_b: [east], speed: 60 km/h}
    warning: {silence: hut.do0}
    barriers: {hold_up: hut.do1, down: hut.di3, up: hut.di4}
    obstruction: {pbr: hut.do2, erpr: hut.di5, button: hut.di6, reset: hut.di7}
"""

# Two tracks, one with several sections to an approach; two panels; every option.
FULL = """
format: 1
name: Full
cycle: 10 ms
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
  field: {link: "modbus-tcp://127.0.0.1:5021"}
sections:
  w2: {clear: field.di0, length: 500 m}
  w1: {clear: field.di1, length: 500 m}
  island: {clear: hut.di0, length: 20 m}
  e1: {clear: field.di2, length: 500 m}
  e2: {clear: field.di3, length: 500 m}
  far-west: {clear: field.di4, length: 500 m}
  down-west: {clear: hut.di1, length: 1000 m}
  down-island: {clear: hut.di2, length: 20 m}
  down-east: {clear: hut.di3, length: 1000 m}
crossings:
  lane:
    tracks:
      - {approach_a: [w2, w1], island: island, approach_b: [e2, e1], speed: 60 km/h,
         outer_a: far-west}
      - {approach_a: [down-west], island: down-island, approach_b: [down-east], speed: 60 km/h}
    warning:
      {silence: hut.do0, amber: hut.do1, lamps: hut.di4, arrow_from_a: hut.do2,
       arrow_from_b: hut.do3}
    barriers:
      hold_up: hut.do4
      down: hut.di5
      up: hut.di6
      exit: {hold_up: hut.do5, down: hut.di7, up: hut.di8}
      closed_and_proved: hut.do6
    obstruction:
      pbr: hut.do7
      erpr: hut.di9
      erpr_back: hut.di10
      button: {normally_open: hut.di11, normally_closed: field.di5}
      detector: hut.di12
      reset: {normally_open: hut.di13, normally_closed: hut.di14}
    override: hut.di15
"""

LIGHTS_ONLY = """
format: 1
name: Lights only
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
    warning: {silence: hut.do0}
    reset: hut.di3
"""

CHAIN_ONLY = """
format: 1
name: Relay chain only
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
crossings:
  lane:
    obstruction: {pbr: hut.do0, erpr: hut.di0, button: hut.di1, reset: hut.di2}
"""

TEXTS = {"plain": PLAIN, "full": FULL, "lights-only": LIGHTS_ONLY, "chain-only": CHAIN_ONLY}


def site(name):
    return parse_site(TEXTS[name], name)
