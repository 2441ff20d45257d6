"""What every phone's page shares: its position, its memory, and how it sends.

It may import what `gateway.base` may.
"""

from pathlib import Path

PHONE_KIT = Path(__file__).with_name("static")
