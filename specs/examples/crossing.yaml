# An invented light railway with one crossing.
format: 1
name: Hazel Valley Railway
rules: us
cycle: 20 ms

panels:
  hut:
    link: modbus-tcp://127.0.0.1:5020
    timeout: 500 ms
    dead_man: {toggle: do15, timeout: 1 s}

sections:
  west: {clear: hut.di0, length: 320 m}
  island: {clear: hut.di1, length: 20 m}
  east: {clear: hut.di2, length: 320 m}

crossings:
  orchard-road:
    name: Orchard Road
    position: {lat: 36.4012, lon: 138.2503}
    tracks:
      - {approach_a: [west], island: island, approach_b: [east], speed: 50 km/h}
    warning: {silence: hut.do0, lamps: hut.di8}
    barriers: {hold_up: hut.do1, down: hut.di3, up: hut.di4}
    obstruction: {pbr: hut.do2, erpr: hut.di5, button: hut.di6, reset: hut.di7}
    timings: {lights_before_barriers: 4 s, barrier_travel: 6 s, clear_confirm: 1 s, recovery: 1 s}

terminals: {lockout: 2 min}
