"""`fumikiri commission`."""

import json
import os
import sys
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.arguments import AsJson, ChangedFrom, SitePath
from gateway.cli.bench.at_the_panels import Yes, output_named, require_protection, run
from gateway.cli.live import operator
from gateway.cli.output import write_file
from gateway.control.version import running_version

if TYPE_CHECKING:
    from gateway.bench.commissioning.trials import Probe
    from specs.site import Site


def command(
    site: SitePath,
    through: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OUTPUT[=INPUT]",
            help="Time a panel's dead-man by energising this output. After the = sign, name an "
            "input on the same panel that follows the output, as in hut.do0=hut.di9. Give "
            "it once for each panel.",
        ),
    ] = None,
    record: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Where to write the record of the checks. Default: commission-TIME.json.",
        ),
    ] = None,
    open_wires: Annotated[
        bool | None,
        typer.Option(
            "--open-wires/--no-open-wires",
            help="Ask you to open each input's wire in turn, to prove that a broken wire reads "
            "0. Default: only if you are at the keyboard, and have not given --yes.",
            show_default=False,
        ),
    ] = None,
    changed_from: ChangedFrom = None,
    yes: Yes = False,
    as_json: AsJson = False,
) -> None:
    """Check real devices and their wiring before they go into service.

    For each panel, it checks the link and the device's settings. It times the dead-man, which must
    drop every output when the gateway stops. Then it asks you to open each input's wire.

    It energises outputs with no interlocking, so stop trains and protect the road first. The exit
    status is 1 if a check fails.
    """
    from gateway.bench.commissioning.keyboard import Keyboard
    from gateway.bench.commissioning.polarity import input_wires, prove_polarity
    from gateway.bench.commissioning.trials import Check, commission, probes_for
    from gateway.bench.site_change import SiteChange
    from hal.claims import claimed
    from specs.site_file import load_site_file, site_hash
    from statemachines.wiring.wire_names import Names

    file, began = load_site_file(site), datetime.now(UTC)
    loaded, change = file.site, SiteChange(changed_from, file) if changed_from else None
    chosen = [_probe(loaded, text) for text in through or ()]
    asked = {probe.coil.panel: probe for probe in chosen}
    panels = [n for n in loaded.panels if not change or n in change.retest.panels or n in asked]
    wires = [wire for wire in input_wires(loaded) if not change or wire in change.retest.inputs]
    probes = {n: probe for n, probe in probes_for(loaded).items() if n in panels} | asked
    checks: list[Check] = []
    out, names = sys.stderr if as_json else sys.stdout, Names(loaded)
    if open_wires is None:
        open_wires = not yes and os.isatty(0)

    def tell(check: Check) -> None:
        checks.append(check)
        verdict = "ok  " if check.passed else "FAIL"
        print(f"{verdict} {check.panel}, {check.name}: {check.evidence}", file=out, flush=True)

    async def work() -> bool:
        await commission(loaded, probes, tell, panels)
        if open_wires and wires:
            return await prove_polarity(loaded, Keyboard(), tell, wires)
        return True

    with claimed(loaded):
        require_protection(
            yes or not panels,
            "This writes every output off, and works each dead-man.",
            *(
                f"It energises {names.with_channel(p.coil)}, with no interlocking."
                for p in probes.values()
            ),
        )
        finished = bool(run(work()))
    proved = {check.channel for check in checks if check.passed}
    unproved = [str(wire) for wire in wires if str(wire) not in proved]
    result = {
        "format": 1,
        "passed": finished and all(check.passed for check in checks),
        "finished": finished,
        "site": loaded.name,
        "hash": site_hash(loaded),
        "sha256": file.sha256,
        "partial": change and {**change.files, "panels": panels, "inputs": list(map(str, wires))},
        "time": began.isoformat(timespec="seconds"),
        "by": operator(),
        "version": running_version(),
        "checks": [asdict(check) for check in checks],
        "polarity_unproved": unproved,
    }
    text = json.dumps(result, ensure_ascii=False, indent=2)
    if as_json:
        print(text)
    record = record or Path(f"commission-{began:%Y%m%dT%H%M%SZ}.json")
    write_file(record, f"{text}\n".encode(), spare=filter(None, (site, changed_from)))
    if unproved and not open_wires:
        print(
            "No input's polarity is proved, so a broken wire may read as clear. "
            "Run this again at the panels, without --no-open-wires.",
            file=out,
        )
    if change:
        print(f"{len(panels)} of {len(loaded.panels)} panels were due.", file=out)
        if coils := ", ".join(map(names.with_channel, change.retest.coils)):
            print(f"This does not show where a coil leads. Use `io --pulse` on {coils}.", file=out)
        print(change.caveat, file=out)
    print(f"{loaded.name} {'passes' if result['passed'] else 'fails'}; see {record}", file=out)
    raise typer.Exit(0 if result["passed"] else 1)


def _probe(site: "Site", text: str) -> "Probe":
    from gateway.bench.commissioning.trials import Probe
    from specs.site.channels import Channel

    output, _, follower = text.partition("=")
    coil = output_named(site, output, "--through")
    if site.panels[coil.panel].is_block_link:
        why = f"{coil.panel} is a block link, which has no dead-man to try"
        raise typer.BadParameter(why, param_hint="--through")
    try:
        witness = Channel.parse(follower) if follower else None
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--through") from None
    if witness and (witness.panel, witness.direction) != (coil.panel, "di"):
        raise typer.BadParameter(f"{witness} is no input of {coil.panel}", param_hint="--through")
    return Probe(coil, witness)
