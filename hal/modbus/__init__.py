"""The Modbus driver: TCP, RTU, and RTU over TCP.

It may import `hal.device`, `hal.driver` and `specs`.
"""
