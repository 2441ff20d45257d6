"""The control table, as a page to print."""

import re

import pytest

from gateway.services.console.printed import printed_page
from specs.examples import DEMO_SITE
from specs.site_file import parse_site, site_hash
from tests.support.sites.crossings import FULL


@pytest.mark.parametrize("text", [DEMO_SITE.read_text(), FULL], ids=["layout", "no layout"])
def test_the_page_stands_alone_with_its_plan_and_runs_nothing(text):
    site = parse_site(text)
    page = printed_page(site, ["Route"], [["<script>"]], ["Mind & gap"])
    wanted = [site_hash(site), "<span>&lt;script&gt;</span>", "Mind &amp; gap", "Checked by"]
    wanted += [f'data-section="{name}"' for name in site.sections]
    assert [words for words in wanted if words not in page] == []
    assert [words for words in ("<script", "href=", "src=", 'role="button"') if words in page] == []


def test_a_long_line_is_cut_into_bands_that_name_everything_once():
    site = parse_site(DEMO_SITE.read_text())
    page = printed_page(site, [], [], [])
    widths = [float(width) for width in re.findall(r'<svg [^>]*width="([\d.]+)"', page)]
    assert (len(widths), max(widths) < 1200) == (3, True)
    assert sorted(re.findall(r'data-signal="(\w+)"', page)) == sorted(site.signals)
    assert sorted(re.findall(r'"plate" data-section="([\w-]+)"', page)) == sorted(site.sections)
