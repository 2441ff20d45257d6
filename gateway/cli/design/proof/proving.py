"""Runs a proof for the command line, and saves what it finds."""

import hashlib
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from gateway.cli.collecting import seldom_collecting
from gateway.cli.design.proof.outcome import Outcome
from gateway.cli.output import native_warnings_hidden, write_file
from specs.errors import InputError, Problem

if TYPE_CHECKING:
    from gateway.bench.testing.results import Results
    from safety.accidents.finding.blame import Cause
    from safety.verification.verify import Verification

_QUIET_S = 10


class Proving:
    def __init__(self, path: Path, faults: bool, outputs: Iterable[Path | None]) -> None:
        from specs.files.yaml_file import read_yaml
        from specs.site_file import load_site

        self._path, self._faults, self.site = path, faults, load_site(path)
        self._document = read_yaml(path)
        self._file_hash = hashlib.sha256(path.read_bytes()).hexdigest()
        for output in outputs:
            if output and output.exists() and output.samefile(path):
                raise InputError.at(output, None, "is the site file; name another file to write")
        if faults and self.site.layout is None:
            raise InputError.at(
                path,
                None,
                "--faults runs trains, so the site needs a `layout`; add one, or drop --faults",
            )

    def run(self, limit_s: float, folder: Path, reuse: bool = False) -> Outcome:
        from gateway.bench.kept_results import kept_results
        from safety.verification.verify import verify

        with _progress() as progress, seldom_collecting():
            found = verify(self.site, limit_s, progress, self._faults, kept_results(reuse))
        saved: dict[str, Path] = {}
        try:
            for name, ending, text in self._files(found):
                path = folder / (re.sub(r"[^\w.+-]", "_", name) + ending)
                folder.mkdir(parents=True, exist_ok=True)
                path.write_text(text, encoding="utf-8")
                saved[name + ending] = path
        except OSError as error:  # That must not hide the violation.
            print(f"{path}: cannot be written: {error.strerror}", file=sys.stderr)
        return Outcome(found, self._path, saved, self._locate, self._faults)

    def write_page(self, path: Path, outcome: Outcome, tested: "Results | None" = None) -> None:
        from gateway.bench.evidence.pages import evidence_page

        with native_warnings_hidden():
            page = evidence_page(outcome.found, self._said, self._file_hash, tested)
        write_file(path, page.encode())

    def _locate(self, cause: "Cause") -> Problem:
        return self._document.problem(cause.path, cause.words)

    def _said(self, cause: "Cause") -> str:
        return str(self._locate(cause))

    def _files(self, found: "Verification") -> Iterator[tuple[str, str, str]]:
        from specs.scenario_file import scenario_text

        stories = {str(story.accident): story for story in found.stories}
        stories |= {one.name: one.story for one in found.failures or () if one.story}
        if stories:
            from gateway.bench.evidence.pages import story_pages

            page = story_pages(self.site, self._said)
            for name, story in stories.items():
                note = "\n".join(f"{n}. {scene}" for n, scene in enumerate(story.scenes, 1))
                yield name, ".yaml", scenario_text(story.scenario, note)
                yield name, ".html", page(story)
        for example in found.counterexamples:
            if example.scenario:
                result = example.result
                note = f"The last step violates {result.name}:\n{result.rule.sentence}"
                yield result.name, ".yaml", scenario_text(example.scenario, note)


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    """A spinner at a terminal. Elsewhere, a line now and then."""
    from rich.console import Console
    from rich.text import Text

    console, said_s = Console(stderr=True), time.monotonic()

    def now_and_then(words: str) -> None:
        nonlocal said_s
        if time.monotonic() - said_s > _QUIET_S:
            said_s = time.monotonic()
            print(f"... {words}", file=sys.stderr, flush=True)

    if console.is_terminal:
        with console.status("Proving") as status:
            yield lambda words: status.update(Text(words))
    else:
        yield now_and_then
