"""Profiles of Modbus devices."""
