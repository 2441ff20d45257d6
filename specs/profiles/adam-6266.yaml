# The watchdog is set in the vendor's utility, and any client feeds it.
format: 1
name: Advantech ADAM-6266
inputs: {count: 4, function: 1, inverted: true}
outputs: {count: 4, address: 16}
watchdog: {fed_by: requests}
