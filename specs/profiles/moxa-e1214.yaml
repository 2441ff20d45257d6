# The watchdog is set in the web console. Reads are taken to feed it, which is the worse case.
format: 1
name: Moxa ioLogik E1214
inputs: {count: 6}
outputs: {count: 6}
uptime: {address: 5020}
watchdog:
  fed_by: requests
  clear:
    - {table: coil, address: 4144, value: 1}
