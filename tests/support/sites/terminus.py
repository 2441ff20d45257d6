"""A terminus with a road in its throat, a platform with a starter, and a siding with none.

       A                      S
app ----- road ---- p ---- platform --|
         (lane)     \\---- siding ----|      yard (on the flank of `in`)
"""

from specs.site_file import parse_site

TEXT = """
format: 1
name: Terminus
cycle: 50 ms
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", timeout: 2 s, dead_man: {toggle: do15, timeout: 5 s}}
sections:
  app: {clear: hut.di0, length: 300 m}
  road: {clear: hut.di1, length: 100 m}
  p: {clear: hut.di2, length: 80 m}
  platform: {clear: hut.di3, length: 200 m}
  siding: {clear: hut.di4, length: 200 m}
  yard: {clear: hut.di5, length: 200 m}
points:
  p1: {drive_normal: hut.do0, drive_reverse: hut.do1, normal: hut.di6, reverse: hut.di7,
       sections: [p]}
signals:
  A: {proceed: hut.do2, cancel: hut.di8}
  S: {proceed: hut.do3}
  Y: {proceed: hut.do4}
open_ends: [West, Works]
buffers: [Stop1, Stop2]
stations:
  quay:
    name: Quay
    key: hut.di9
    routes:
      in: {entry: A, exit: Stop1, sections: road p platform, points: [p1:N], approach: [app],
           flank: [yard], button: hut.di10}
      stable: {entry: A, exit: Stop2, sections: road p siding, points: [p1:R], approach: [app],
               lever: hut.di11}
      out: {entry: S, exit: West, sections: p road app, points: [p1:N], approach: [platform]}
      shunt: {entry: Y, exit: Works, sections: [yard]}
crossings:
  lane:
    name: Quay Lane
    sections: [road]
    warning: {silence: hut.do5, lamps: hut.di12}
    timings: {signal_delay: 5 s, recovery: 200 ms}
"""
SITE = parse_site(TEXT)
