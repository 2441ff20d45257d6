"""The published layouts, as they are imported."""

import json

import pytest

from tests.specs.formats.layouts.test_importing import FILES, GRETZ, public
from tests.support.processes import fumikiri

pytestmark = [pytest.mark.logic, pytest.mark.slow]

P_HAUSEN = "planpro/p-hausen.content.xml.gz"


@pytest.mark.parametrize("file", [file for file in FILES if file not in (GRETZ, P_HAUSEN)])
def test_an_imported_layout_is_proved(tmp_path, file):
    fumikiri("layout", "import", public(file), "-o", tmp_path / "site.yaml", check=True)
    done = fumikiri("verify", "site.yaml", "--json", cwd=tmp_path, timeout_s=280)
    answer = json.loads(done.stdout)
    assert [one["name"] for one in answer["properties"] if not one["proved"]] == []
    assert (done.returncode, answer["checked_against_track"]) == (0, True)


def test_an_import_gets_release_times_that_outlast_its_stops(tmp_path):
    site = tmp_path / "site.yaml"
    done = fumikiri("layout", "import", public(P_HAUSEN), "-o", site, check=True)
    # 3,900 m at 160 km/h takes 87.8 s, and braking at 0.5 m/s² loses 44.4 s more.
    assert "overlap_release: 140 s" in done.stdout
    assert "s more" not in fumikiri("check", site, check=True).stdout
