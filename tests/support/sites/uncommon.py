"""Invented sites with what the scenarios' sites lack: long and forked approaches, many pairs."""

import re
from itertools import count

from specs.examples import LOOP_SITE
from specs.site_file import parse_site


def _site(text):
    """Each `DI`, `DO` and `PAIR` gets channels of its own."""
    text = text.replace("PAIR", "{normally_open: DI, normally_closed: DI}")
    numbers = count(1)
    return parse_site(
        re.sub(r"\bD[IO]\b", lambda found: f"hut.{found[0].lower()}{next(numbers)}", text)
        + 'format: 1\npanels:\n  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: none}\n'
    )


def _sections(names):
    return "".join(f"  {name}: {{clear: DI, length: 400 m}}\n" for name in names.split())


#   out - w3 - w2 - w1 - island - e1 - e2
LONG = _site(
    "name: Three sections to an approach, and pairs on the barriers and the relay\nsections:\n"
    + _sections("out w3 w2 w1 island e1 e2")
    + """crossings:
  lane:
    tracks:
      - {approach_a: [w3, w2, w1], island: island, approach_b: [e2, e1], speed: 60 km/h,
         outer_a: out}
    warning: {silence: DO}
    barriers: {hold_up: DO, down: PAIR, up: PAIR}
    obstruction: {pbr: DO, erpr: PAIR, erpr_back: DI}
"""
)

#   west - island - east - north
#                      \-- south
FORKED = _site(
    "name: A forked approach\nsections:\n"
    + _sections("west island east north south")
    + """crossings:
  lane:
    tracks:
      - {approach_a: [west], island: island, approach_b: [east], speed: 60 km/h,
         branches_b: [north, south]}
    warning: {silence: DO}
"""
)

#         A               B                          F   G
#   a - b - c - d - e ----- f - g - East          x - y - z - Yard
#            \- n ----- m - North
#             (slip)  C
FRAME = _site(
    "name: Two stations, with a long overlap and pairs on the frame\nsections:\n"
    + _sections("a b c d e f g n m x y z")
    + """points:
  w: {drive_normal: DO, drive_reverse: DO, normal: PAIR, reverse: PAIR, sections: [c]}
signals:
  A: {proceed: DO, green: DO, lamp: DI, cancel: PAIR}
  B: {proceed: DO}
  C: {proceed: DO}
  F: {proceed: DO}
  G: {proceed: DO}
open_ends: [East, North, Yard]
stations:
  town:
    key: PAIR
    routes:
      AB: {entry: A, exit: B, sections: c d e, points: [w:N], overlap: f g, approach: a b,
           lever: DI, button: DI}
      AC: {entry: A, exit: C, sections: c n, points: [w:R], approach: a b, crossings: slip,
           lever: DI}
      BE: {entry: B, exit: East, sections: f g}
      CN: {entry: C, exit: North, sections: m}
  yard:
    routes:
      FG: {entry: F, exit: G, sections: y, overlap: z, approach: x}
      GY: {entry: G, exit: Yard, sections: z}
crossings:
  slip: {obstruction: {pbr: DO, erpr: DI}}
"""
)

#       A               Z                 P       Q                S
#   a - b - c ---- d ---- e - East        p ----- r - q - Quay     s - Yard     k: a flank
#            \- n  Y                            (lane)
BOTH_WAYS = _site(
    "name: Routes both ways, signals with no berth, and a road in an overlap\nsections:\n"
    + _sections("a b c d e n k p r q s")
    + """points:
  w: {drive_normal: DO, drive_reverse: DO, normal: DI, reverse: DI, sections: [c, n]}
signals: {A: {proceed: DO}, Z: {proceed: DO}, Y: {proceed: DO}, P: {proceed: DO}, Q: {proceed: DO},
          S: {proceed: DO}}
open_ends: [East, West, Quay, Yard]
stations:
  town:
    routes:
      AE: {entry: A, exit: East, sections: b c d e, points: [w:N], flank: k, approach: a}
      ZW: {entry: Z, exit: West, sections: d c b, points: [w:N]}
  dock:
    routes:
      YW: {entry: Y, exit: West, sections: n c b, points: [w:R]}
      PQ: {entry: P, exit: Q, sections: p, overlap: r, crossings: lane}
      QQ: {entry: Q, exit: Quay, sections: r q}
      SY: {entry: S, exit: Yard, sections: s}
crossings:
  lane: {sections: [r], warning: {silence: DO}}
"""
)

#   A  a - c  C  d        E  f  G  h  H  i
#   B  b -/               F  g -/
JOINING = _site(
    "name: Two ways up to one signal\nsections:\n"
    + _sections("a b c d f g h i")
    + """signals: {A: {proceed: DO}, B: {proceed: DO}, E: {proceed: DO}, F: {proceed: DO},
          G: {proceed: DO}}
ends: [C, H]
stations:
  town:
    routes:
      AC: {entry: A, exit: C, sections: a c, overlap: d}
      BC: {entry: B, exit: C, sections: b c, overlap: d}
      EG: {entry: E, exit: G, sections: f}
      FG: {entry: F, exit: G, sections: g}
      GH: {entry: G, exit: H, sections: h, overlap: i}
"""
)

# Rows that hold points which lie in none of their sections.
POINTS_ASIDE = parse_site(
    LOOP_SITE.read_text()
    + """
stations:
  alder:
    routes:
      A1-A3: {entry: A1, exit: A3, sections: [A-w, A-1], points: [21:N], overlap: [22:N]}
      A3-East: {entry: A3, exit: East, sections: [A-e, east], points: [22:N, 21:N]}
"""
)
