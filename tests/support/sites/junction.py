"""An invented double line with a crossover, a siding behind a derailer, and a road."""

TEXT = """
format: 1
name: Junction
layout:
  speed: 40 km/h
  overlap: 60 m
  tracks:
    down:
      - open end West
      - section d1, 400 m, one way forward
      - signal D1 forward
      - section d2, 60 m, points 11A trailing, worked by 11
      - section d3, 60 m, points 12 facing
      - section d4, 200 m, platform 1
      - signal D3 forward
      - section d5, 40 m, crossing lane
      - section d6, 300 m
      - signal D4 backward
      - section d7, 400 m
      - open end East
    up:
      - open end North
      - section u1, 400 m, one way backward
      - section u2, 60 m, points 11B facing, worked by 11
      - section u3, 100 m
      - signal U2 backward
      - section u4, 400 m
      - open end South
    crossover:
      - branch of 11B
      - branch of 11A
    siding:
      - branch of 12
      - section spur, 30 m
      - section trap, 10 m, derailer 13
      - signal Y1 backward, shunt
      - section yard, 150 m
      - buffer Stop
  join: {through: [D1-D3, D3-East]}
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", timeout: 2 s, dead_man: {toggle: do15, timeout: 5 s}}
sections:
  d1: {clear: hut.di0}
  d2: {clear: hut.di1}
  d3: {clear: hut.di2}
  d4: {clear: hut.di3}
  d5: {clear: hut.di4}
  d6: {clear: hut.di5}
  d7: {clear: hut.di6}
  u1: {clear: hut.di7}
  u2: {clear: hut.di8}
  u3: {clear: hut.di9}
  u4: {clear: hut.di10}
  spur: {clear: hut.di11}
  trap: {clear: hut.di12}
  yard: {clear: hut.di13}
points:
  11: {drive_normal: hut.do0, drive_reverse: hut.do1, normal: hut.di14, reverse: hut.di15}
  12: {drive_normal: hut.do2, drive_reverse: hut.do3, normal: hut.di16, reverse: hut.di17}
  13: {drive_normal: hut.do4, drive_reverse: hut.do5, normal: hut.di18, reverse: hut.di19}
signals:
  D1: {proceed: hut.do6, green: hut.do7}
  D3: {proceed: hut.do8}
  D4: {proceed: hut.do9}
  U2: {proceed: hut.do10}
  Y1: {proceed: hut.do11}
crossings:
  lane:
    warning: {silence: hut.do12}
    timings: {signal_delay: 2 s, recovery: 200 ms}
interlocking: {approach_release: 1 s, emergency_release: 1 s, restart_release: 1 s}
"""
