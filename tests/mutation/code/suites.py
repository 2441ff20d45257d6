"""Collects tests once, so that each fork can run any of them at no further cost."""

import sys
from functools import partial

import pytest
from _pytest.runner import runtestprotocol
from hypothesis import Phase, settings

from tests.mutation.code.forks import Check
from tests.support.needs import ROOT


def with_tests(paths, work):
    """Calls `work` with a check for each test in these files, and returns what it returns."""
    done = []

    class Lender:
        @pytest.hookimpl(tryfirst=True)
        def pytest_sessionstart(self):
            # That a test fails is enough, without its smallest example.
            settings.register_profile(
                "mutation", settings(), phases=[Phase.explicit, Phase.generate]
            )
            settings.load_profile("mutation")

        @pytest.hookimpl(tryfirst=True)
        def pytest_runtestloop(self, session):
            if not session.testsfailed:
                checks = [Check("test", i.nodeid, partial(_passes, i)) for i in session.items]
                try:
                    done.append(work(checks))
                except SystemExit as refusal:  # pytest would swallow its message.
                    done.append(refusal)
            return True

    options = ["--capture=no", "--tb=no", "--assert=plain", "--timeout=0", "-qq", "--no-summary"]
    options += ["-p", "no:cacheprovider", "-p", "no:rerunfailures", "-m", "not slow"]
    options += ["-o", "addopts=--import-mode=importlib"]  # Without the plugins for real time.
    pytest.main([*options, *(str(ROOT / path) for path in paths)], plugins=[Lender()])
    if not done:
        sys.exit(f"the run did not finish; try pytest on {' '.join(paths)}")
    if isinstance(done[0], SystemExit):
        raise done[0]
    return done[0]


def _passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))
