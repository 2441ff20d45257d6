# The (B) and (C) boards, which add eight inputs. RTU over TCP on port 4196 from the factory.
format: 1
name: Waveshare Modbus POE ETH Relay (B)
inputs: {count: 8, whole_block: true}
outputs: {count: 8, whole_block: true}
flash: {address: 0x0200, unit: 100 ms}
settings:
  - name: relay control mode
    address: 0x1000
    count: 8
    must_be: 0
    otherwise: an input switches the relay
