"""What phones' pages share."""

from pathlib import Path

PHONE_KIT = Path(__file__).with_name("static")
