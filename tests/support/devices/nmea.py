"""Sentences, written out from the standard's fields."""

from functools import reduce
from operator import xor

KNOT_MPS = 0.514444


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n".encode()


def rmc(second, lat, lon, speed_mps=None, course=None, status="A", mode="A", talker="GP"):
    def angle(value, digits, letters):
        value = round(value, 7)
        return f"{int(abs(value)):0{digits}}{abs(value) % 1 * 60:08.5f},{letters[value < 0]}"

    second %= 86_400
    clock = f"{second // 3600:02}{second // 60 % 60:02}{second % 60:02}.00"
    knots = "" if speed_mps is None else f"{speed_mps / KNOT_MPS:.2f}"
    place, way = (
        f"{angle(lat, 2, 'NS')},{angle(lon, 3, 'EW')}",
        "" if course is None else f"{course:.1f}",
    )
    return sentence(f"{talker}RMC,{clock},{status},{place},{knots},{way},020326,,,{mode}")
