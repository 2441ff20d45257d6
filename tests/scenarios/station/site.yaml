#           A                   C                         B
#   app -----  p ---- main ----  e ---- road ---- out -----
#               \---- loop ----/        (lane)
format: 1
name: A loop and a crossing
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
  motors: {link: "modbus-tcp://127.0.0.1:5021", dead_man: {toggle: do15, timeout: 500 ms}}
sections:
  app: {clear: hut.di0, length: 400 m}
  p: {clear: hut.di1, length: 50 m}
  main: {clear: hut.di2, length: 200 m}
  loop: {clear: hut.di3, length: 200 m}
  e: {clear: hut.di4, length: 50 m}
  road: {clear: hut.di5, length: 50 m}
  out: {clear: hut.di6, length: 400 m}
points:
  p21: {drive_normal: motors.do0, drive_reverse: motors.do1, normal: hut.di7, reverse: hut.di8, sections: [p]}
  p22: {drive_normal: motors.do2, drive_reverse: motors.do3, normal: hut.di9, reverse: hut.di10, sections: [e]}
signals:
  A: {proceed: hut.do0, green: hut.do1, lamp: hut.di11, cancel: hut.di12}
  C: {proceed: hut.do2, lamp: hut.di13}
  B: {proceed: hut.do3}
ends: [D, East, West]
stations:
  halt:
    routes:
      AC: {entry: A, exit: C, sections: [p, main], points: [p21:N], overlap: [e, p22:N], approach: [app], button: hut.di14}
      AD: {entry: A, exit: D, sections: [p, loop], points: [p21:R], flank: [p22:N], conflicts: [CE], lever: hut.di15}
      CE: {entry: C, exit: East, sections: [e, road, out], points: [p22:N], approach: [main], crossings: [lane]}
      BW: {entry: B, exit: West, sections: [e, loop], points: [p22:R], approach: [road]}
crossings:
  lane:
    warning: {silence: hut.do4}
    barriers: {hold_up: hut.do5, down: hut.di16, up: hut.di17}
    obstruction: {pbr: hut.do6, erpr: hut.di18}
