# One level crossing on a single line, with lights, barriers and an emergency relay chain.
# The place is invented. Put your own figures in, and after each change run:
#
#   fumikiri check site.yaml     the file, and its timings against the rules
#   fumikiri verify site.yaml    prove it against trains
#
# An energised coil permits, so a dead box closes the road. Wire each input so that a broken wire
# gives the restrictive reading.
format: 1
name: Hazel Valley Railway
rules: us    # Whose minimum timings apply: jp, us, uk or none.
cycle: 20 ms # How often each panel is polled.

# The track, from one end to the other. The sections on each side of the road must be long enough
# to give the warning at this speed.
layout:
  speed: 50 km/h
  tracks:
    main:
      - open end West
      - section west, 320 m
      - section island, 20 m, crossing orchard-road
      - section east, 320 m
      - open end East

# Field devices. hut.di3 is input 3 of this one, and hut.do3 its coil 3.
panels:
  hut:
    # `fumikiri simulate site.yaml` stands in for a panel at this address.
    link: modbus-tcp://127.0.0.1:5020
    timeout: 500 ms
    # A timer relay that cuts the supply of every coil once do15 stops alternating.
    dead_man: {toggle: do15, timeout: 1 s}

# Train detection; 1 = clear.
sections:
  west: {clear: hut.di0}
  island: {clear: hut.di1}
  east: {clear: hut.di2}

crossings:
  orchard-road:
    name: Orchard Road
    position: {lat: 36.4012, lon: 138.2503}
    # Energised = lights and bell off. lamps: 1 = none has failed.
    warning: {silence: hut.do0, lamps: hut.di8}
    # Energised = held up. down, up: 1 = proved there. Leave this out for lights alone.
    barriers: {hold_up: hut.do1, down: hut.di3, up: hut.di4}
    # The button (0 = pressed) drops PBR. ERPR (1 = up) falls with it, and lights the signal that
    # stops trains. That stays so until the reset key goes from 0 to 1.
    obstruction: {pbr: hut.do2, erpr: hut.di5, button: hut.di6, reset: hut.di7}
    timings:
      lights_before_barriers: 4 s
      barrier_travel: 6 s # Longer than this is a fault.
      clear_confirm: 1 s  # A section must read clear for this long.
      recovery: 1 s       # Good inputs needed after a start or a lost link.

# Registered phones can stop trains too. One that has done so must wait this long to do it again.
terminals: {lockout: 2 min}
