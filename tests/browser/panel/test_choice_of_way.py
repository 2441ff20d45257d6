"""What the signaller is asked when two routes have the same entry and exit."""

from playwright.sync_api import expect

from tests.support.processes import fumikiri
from tests.support.services.pages import signed_in
from tests.support.services.served import served

FORK = """
format: 1
name: Fork
layout:
  speed: 40 km/h
  alternative_overlaps: true
  tracks:
    main:
      - open end West
      - section west, 300 m
      - signal A forward
      - section middle, 300 m, one way forward
      - signal B forward
      - section fork, 40 m, points 1 facing
      - section east, 300 m, one way forward
      - open end East
    branch: [branch of 1, "section north, 300 m, one way forward", open end North]
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", timeout: 2 s, dead_man: {toggle: do15, timeout: 5 s}}
"""


def test_routes_that_differ_only_in_their_overlaps_are_offered_as_such(browser, tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(FORK)
    assert fumikiri("layout", "wire", draft).returncode == 0
    with served(tmp_path, draft.read_text()) as box:
        page = signed_in(browser, box)
        for signal in "AB":
            page.get_by_role("button", name=f"signal {signal},").click()
        expect(page.get_by_role("dialog").get_by_role("option")).to_have_text(
            ["A-B: main, overlap with points normal", "A-B-2: main, overlap with 1 reverse"]
        )
