import pytest

from safety.testing.scenarios import play
from tests import scenarios


@pytest.mark.parametrize("path", scenarios.paths(), ids=lambda p: f"{p.parent.name}/{p.stem}")
def test_the_site_behaves_as_specified(path):
    for scenario in scenarios.read(path):
        failure = play(scenario, scenarios.site_of(path.parent.name))
        assert failure is None, str(failure)
