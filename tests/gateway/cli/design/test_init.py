import pytest

from tests.support.processes import fumikiri

pytestmark = pytest.mark.logic


@pytest.mark.parametrize(
    ("given", "written"),
    [([], "site.yaml"), (["."], "site.yaml"), (["new"], "new/site.yaml"), (["a.yml"], "a.yml")],
)
def test_init_writes_a_starter_and_never_replaces_a_file(tmp_path, given, written):
    assert fumikiri("init", *given, cwd=tmp_path).returncode == 0
    assert "orchard-road:" in (tmp_path / written).read_text()
    (tmp_path / written).write_text("a day's work")
    again = fumikiri("init", *given, cwd=tmp_path)
    assert (again.returncode, "exists already" in again.stderr) == (2, True)
    assert (tmp_path / written).read_text() == "a day's work"
