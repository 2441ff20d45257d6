"""`fumikiri test`"""

import json
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.arguments import AsJson, ChangedFrom, NoReuse, SitePath
from gateway.cli.collecting import seldom_collecting
from gateway.cli.output import native_warnings_hidden, write_file

if TYPE_CHECKING:
    from gateway.bench.testing.results import Results
    from safety.testing.retest.scope import Retest
    from specs.site import Site


def command(
    site: SitePath,
    scenario: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Play only this scenario. You may give several.",
        ),
    ] = None,
    rig: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Test a running gateway on this wired bench.",
        ),
    ] = None,
    state: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="With --rig: the running gateway's state folder."),
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="With --rig: do not ask first.")] = False,
    seed: Annotated[int, typer.Option(help="Picks the events of the first random walk.")] = 1,
    walks: Annotated[int, typer.Option(min=0, max=100_000, help="How many random walks.")] = 8,
    junit: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a JUnit file."),
    ] = None,
    diagrams: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Draw each machine with its rows coloured by coverage."),
    ] = None,
    failures: Annotated[
        Path, typer.Option(metavar="DIR", help="Where the scenario of a failure is saved.")
    ] = Path("failures"),
    limit_s: Annotated[
        float,
        typer.Option(
            "--time-limit",
            metavar="SECONDS",
            min=0,
            help="For working out the runs.",
        ),
    ] = 600,
    changed_from: ChangedFrom = None,
    no_reuse: NoReuse = False,
    as_json: AsJson = False,
) -> None:
    """Test the real control code against a site, through simulated panels.

    It works out runs that take every reachable row of every machine, plays them, and compares
    each output with what the tables say. No real panel is touched, unless you give --rig. A run
    that has passed before is played again only if something that it involves has changed.
    """
    import asyncio

    from gateway.bench.site_change import SiteChange
    from gateway.bench.testing.player import Player
    from gateway.bench.testing.suite import play_scenarios
    from specs.scenario_file import load_scenario
    from specs.site_file import load_site_file

    if rig and scenario:
        raise typer.BadParameter("give --rig or --scenario, not both")
    if bool(rig) != bool(state):
        raise typer.BadParameter("--rig and --state go together")
    if changed_from and scenario:
        raise typer.BadParameter("give --changed-from or --scenario, not both")
    file, began_s = load_site_file(site), time.monotonic()
    loaded, change = file.site, SiteChange(changed_from, file) if changed_from else None
    only = change.retest if change else None
    if rig and state:
        results = _on_the_rig(loaded, rig, state, yes, only)
    elif scenario:
        results = asyncio.run(play_scenarios(Player(loaded), list(map(load_scenario, scenario))))
    else:
        results = generated(loaded, range(seed, seed + walks), limit_s, not no_reuse, only)
    results.caveat = change.caveat if change else ""
    if as_json:
        partial = {"partial": change.files if change else None}
        print(json.dumps(_as_json(results) | partial, ensure_ascii=False))
    else:
        _show(results, time.monotonic() - began_s)
    _save_scenarios(results, site, failures)
    if junit:
        inputs = [site, *(scenario or ()), *filter(None, (rig, changed_from))]
        write_file(junit, results.junit(), spare=inputs)
    if diagrams:
        with native_warnings_hidden():
            for name, picture in results.diagrams():
                write_file(diagrams / name, picture)
    raise typer.Exit(1 if results.failed else 0)


@seldom_collecting()
def generated(
    site: "Site", seeds: range, limit_s: float, reuse: bool, only: "Retest | None" = None
) -> "Results":
    import asyncio

    from rich.console import Console
    from rich.text import Text

    from gateway.bench.kept_results import kept_results
    from gateway.bench.testing.player import Player
    from gateway.bench.testing.results import Results
    from gateway.bench.testing.suite import play_generated
    from safety.reuse.kept import Afresh
    from safety.testing.generation.covering import plan_for
    from safety.testing.generation.plan import Plan

    player, console = Player(site), Console(stderr=True)
    # A run that fails now must not pass next time on the strength of an older result.
    kept = kept_results() if reuse else Afresh(kept_results())
    machines = only.machines if only else None
    if only and not machines:
        return Results(site.name, player.network, Plan(only=machines))
    with console.status("Generating") as status:

        def played(done: int, of: int) -> None:
            status.update(f"Playing run {done}/{of}")
            if not console.is_terminal and (done % 25 == 0 or done == of):
                console.print(f"played {done} of {of} runs")

        plan = plan_for(
            player.network,
            limit_s,
            lambda m: status.update(Text(f"Generating: {m}")),
            site,
            machines,
            kept,
        )
        return asyncio.run(play_generated(player, plan, seeds, played, kept))


def _on_the_rig(
    site: "Site", path: Path, folder: Path, confirmed: bool, only: "Retest | None"
) -> "Results":
    import asyncio

    from gateway.bench.testing.rig import RigTest
    from specs.rig_file import load_rig

    test = RigTest(site, load_rig(path), folder, only)
    typer.echo("\n".join(test.announcement()), err=True)
    if not confirmed and not typer.confirm("Is the bench cut off from the railway?", err=True):
        raise typer.Exit(2)
    return asyncio.run(test.run(lambda line: typer.echo(line, err=True)))


def _as_json(results: "Results") -> dict[str, object]:
    return {
        "passed": not results.failed,
        "transitions_covered": len(results.taken),
        "transitions_reachable": len(results.reachable),
        "transitions_unreachable": len(results.plan.unreachable),
        "cases": len(results.cases),
        "reused": [case.name for case in results.reused],
        "failures": [{"name": case.name, "message": case.failure} for case in results.failed],
    }


def _show(results: "Results", seconds: float) -> None:
    plan = results.plan
    for table, (taken, reachable) in results.by_table().items() if plan.runs else ():
        print(f"{taken:5} of {reachable:<5} {table}")
    for case in results.cases:
        if case.failure:
            print(f"FAILED  {case.name}\n        {case.failure}")
        elif not plan.runs:
            print(f"passed  {case.name} ({case.group})")
    passed = len(results.cases) - len(results.failed)
    print(f"\n{results.site}: {passed} of {len(results.cases)} passed, in {seconds:.1f} s.")
    if plan.runs:
        print(
            f"{len(results.taken)} of {len(results.reachable)} reachable transitions were taken; "
            f"{len(plan.unreachable)} more are proved unreachable at this site."
        )
    if results.reused:
        print(_reuse_told(results))
    if plan.only is not None:
        print(f"{len(plan.only)} of the {len(results.network.machines)} machines were due.")
        print(results.caveat)


def _reuse_told(results: "Results") -> str:
    return (
        f"Reused: {len(results.reused)} of the tests had passed before, and nothing that they "
        "involve has changed. They were checked on the machines, but not played through the links "
        "again. --no-reuse plays them all."
    )


def _save_scenarios(results: "Results", site: Path, folder: Path) -> None:
    from gateway.bench.testing.results import file_name
    from specs.scenario_file import scenario_text

    for case in results.failed:
        if case.scenario:
            path = folder / f"{file_name(case.name)}.yaml"
            write_file(path, scenario_text(case.scenario, case.failure or "").encode())
            typer.echo(f"Replay it: fumikiri test {site} --scenario {path}", err=True)
