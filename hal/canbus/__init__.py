"""The CANopen driver, for CiA 401 I/O nodes. Imported only by a site that uses CAN."""
