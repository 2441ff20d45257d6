format: 1
name: A siren alone
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
line:
  geometry: [[0, 0], [0.1, 0]]
  speed: 60 km/h
  longest_train: 100 m
  tracks: {main: {blocks: {X/1: 0 km}, to: 10 km}}
workers:
  sirens: {cutting: {quiet: hut.do0, from: 4 km, to: 5 km}}
