"""The diagram alone in a browser, lit by a status that the test makes up."""

from pathlib import Path

import gateway
from gateway.base.shell.render import filled
from gateway.services.console.diagram import diagram_of
from specs.formats.layouts.importing import import_layout
from specs.site_file import parse_site
from statemachines.wiring.station.locks import Locks
from tests.support.needs import shared

ROOT = Path(gateway.__file__).parent
CONSOLE, SHELL = ROOT / "services/console", ROOT / "base/shell"
PUBLIC = ["ts2/gretz-armainvilliers.json", "planpro/p-hausen.content.xml.gz"]


def imported(file):
    return parse_site(import_layout(shared(f"data/layouts/{file}")).text)


def markup(site, *templates):
    facts = diagram_of(Locks(site))
    return "".join(filled(CONSOLE / "templates" / name, facts) for name in templates)


def show(page, site):
    """Every request is answered here, so nothing listens and nothing is fetched."""
    sheets = [*sorted(SHELL.glob("static/*.css")), CONSOLE / "static/track.css"]
    style = "".join(sheet.read_text() for sheet in sheets)
    body = markup(site, "diagram.html", "legend.html")
    html = f"<!doctype html><meta charset=utf-8><style>{style}</style>"
    html += f"<body style='display: block; background: var(--night); color: #fff'>{body}"

    def answer(route):
        if name := route.request.url.rpartition("/")[2]:
            route.fulfill(path=next(ROOT.glob(f"**/static/{name}")))
        else:
            route.fulfill(body=html, content_type="text/html")

    page.unroute_all()
    page.route("**/*", answer)
    page.goto("http://127.0.0.1/")
    page.evaluate("async () => { window.light = (await import('/lighting.js')).light; }")


def light(page, status):
    page.evaluate("status => light(status)", status)


def at_rest(site):
    crossing = {"road": "open", "lights": "off", "barriers": "up", "pbr": "up", "erpr": "up"}
    return {
        "control": "ok",
        "sections": dict.fromkeys(site.sections, "clear"),
        "crossings": {name: dict(crossing) for name in site.crossings},
        "interlocking": {
            "routes": {},
            "locked": {},
            "points": {name: {"lie": "normal", "locked": False} for name in site.points},
            "signals": dict.fromkeys(site.signals, "red"),
            "subsidiaries": dict.fromkeys(site.signals, "unlit"),
            "distants": dict.fromkeys(site.distants, "yellow"),
            "double_yellow": [],
            "blocks": [],
        },
        "working": {"berths": {}},
        "machines": {
            f"indicator/{name}/{key}": "out"
            for name, signal in site.signals.items()
            for key in signal.indicators
        },
        "trains": {},
        "countdowns": {},
        "authorised": [],
    }


def crowded(site):
    """Every label is as long as it can be."""
    status, timer = at_rest(site), {"what": "emergency release", "seconds": 888}
    status["trains"] = dict.fromkeys(site.sections, "WWW888")
    status["countdowns"] = {f"section/{name}": timer for name in site.sections}
    status["countdowns"] |= {f"signal/{name}": timer for name in site.signals}
    for crossing in status["crossings"].values():
        crossing |= {"road": "failed-to-lower", "pbr": "unknown", "erpr": "unknown"}
    return status
