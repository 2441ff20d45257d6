import pytest

from gateway.base.shell.scripts import scripts_in


def test_two_services_may_not_bring_a_script_of_one_name(tmp_path):
    for service in ("plans", "road"):
        (tmp_path / service).mkdir()
        (tmp_path / service / "page.js").touch()
    with pytest.raises(ValueError, match=r"plans/page\.js and .*road/page\.js"):
        scripts_in(tmp_path / "plans", tmp_path / "road")
