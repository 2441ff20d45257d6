format: 1
name: A relay chain with a back contact, a detector, and two contacts to each button
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
crossings:
  lane:
    obstruction:
      pbr: hut.do0
      erpr: hut.di0
      erpr_back: hut.di1
      detector: hut.di2
      button: {normally_open: hut.di3, normally_closed: hut.di4, disagree: 500 ms}
      reset: {normally_open: hut.di5, normally_closed: hut.di6, disagree: 500 ms}
