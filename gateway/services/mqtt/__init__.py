"""Many boxes, and a centre, on one MQTT broker. No box needs it to stay safe.

It may import `gateway.base` and `gateway.control`, and no other service.
"""
