"""The Modbus driver: TCP, RTU, and RTU over TCP."""
