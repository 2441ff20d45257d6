# Also the ADAM-6066. The watchdog is set in the vendor's utility, and any client feeds it.
format: 1
name: Advantech ADAM-6060
inputs: {count: 6, inverted: true}
outputs: {count: 6, address: 16}
watchdog: {fed_by: requests}
