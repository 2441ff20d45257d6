# Any Modbus device: diN is discrete input N and doN is coil N.
format: 1
name: generic
inputs: {count: 65536}
outputs: {count: 65536}
