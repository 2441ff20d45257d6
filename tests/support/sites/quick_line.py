"""The example line, with short releases and patient links."""

from specs.examples import DEMO_SITE

QUICK_LINE = (
    DEMO_SITE.read_text()
    .replace("_release: 15 s", "_release: 1 s")
    .replace("timeout: 1 s", "timeout: 5 s")
    .replace("timeout: 500 ms", "timeout: 2 s")
    .replace("cycle: 20 ms", "cycle: 100 ms")
    .replace("rules: us", "rules: none")
    .replace("  braking_mps2: 1.25", "  # No braking rate, so that the short times may run.")
    .replace("\nlayout:\n", "\nlayout:\n  routes: {D2-D6: {button: damson.di20}}\n")
)
