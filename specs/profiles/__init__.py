"""One YAML file for each make of Modbus device, and the model that they follow.

It may import `specs.files`.
"""
