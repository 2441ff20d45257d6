"""CAN: the driver for CANopen (CiA 401) I/O nodes, and a road vehicle's speed.

It may import `hal.device`, `hal.driver` and `specs`. Only a site that uses CAN loads it.
"""
