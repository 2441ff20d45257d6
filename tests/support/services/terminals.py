"""An invented crossing for hand-held terminals, and places about it in metres."""

from gateway.services.emergency.position.zones import Fix
from specs.site_file import parse_site

LAT, LON = 35.0, 139.0
# The lengths of a degree at 35 degrees north, on WGS 84.
NORTH_DEGREE_M, EAST_DEGREE_M = 110_941, 91_288
CORNERS = {
    "02:00:00:00:00:01": (-10, -6),
    "02:00:00:00:00:02": (10, -6),
    "02:00:00:00:00:03": (10, 6),
    "02:00:00:00:00:04": (-10, 6),
}


def lat_lon(east_m, north_m):
    return LAT + north_m / NORTH_DEGREE_M, LON + east_m / EAST_DEGREE_M


def fix_at(east_m, north_m, accuracy_m=5, age_s=0):
    return Fix(*lat_lon(east_m, north_m), accuracy_m, age_s)


def at(east_m, north_m):
    return "{{lat: {:.8f}, lon: {:.8f}}}".format(*lat_lon(east_m, north_m))


def access_points():
    points = (f'{{bssid: "{bssid}", position: {at(*place)}}}' for bssid, place in CORNERS.items())
    return f"access_points: [{', '.join(points)}]"


def site_text(*crossing_keys, terminals="", second_at=None):
    lines = [
        "format: 1",
        "name: Hand-held",
        "cycle: 10 ms",
        f"terminals: {{{terminals}}}",
        "panels:",
        "  hut:",
        "    link: modbus-tcp://127.0.0.1:5020",
        "    timeout: 2 s",
        "    dead_man: {toggle: do15, timeout: 5 s}",
        "crossings:",
        "  lane:",
        f"    position: {at(0, 0)}",
        "    obstruction: {pbr: hut.do0, erpr: hut.di0, button: hut.di1}",
        *(f"    {key}" for key in crossing_keys),
    ]
    if second_at:
        lines += [
            "  second:",
            f"    position: {at(*second_at)}",
            "    obstruction: {pbr: hut.do1, erpr: hut.di2}",
        ]
    return "\n".join(lines) + "\n"


def site_with(*crossing_keys, **options):
    return parse_site(site_text(*crossing_keys, **options))
