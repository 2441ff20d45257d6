import pytest

from specs.site.channels import Channel
from specs.site_file import parse_site
from statemachines.wiring.wire_names import Names, UnknownNameError
from tests.support.sites import crossings


@pytest.mark.parametrize(
    ("channel", "name"),
    [
        ("field.di0", "w2"),
        ("hut.do0", "lane.silence"),
        ("hut.di6", "lane.barriers.up"),
        ("hut.do5", "lane.barriers.exit.hold_up"),
        ("hut.do7", "lane.pbr"),
        ("field.di5", "lane.button.normally_closed"),
        ("hut.di15", "lane.override"),
    ],
)
def test_a_channel_has_an_engineers_name(channel, name):
    assert Names(crossings.site("full")).of(Channel.parse(channel)) == name


@pytest.mark.parametrize("site", crossings.TEXTS)
def test_every_channel_is_found_by_its_name_and_by_its_number(site):
    site = crossings.site(site)
    names = Names(site)
    for _, channel in site.channels():
        find = names.contact if channel.direction == "di" else names.coil
        assert find(names.of(channel)) == find(str(channel)) == channel


def test_a_pair_is_set_as_one_input():
    assert Names(crossings.site("full")).setting("lane.button", False) == {
        Channel.parse("hut.di11"): False,
        Channel.parse("field.di5"): True,
    }


def test_names_that_would_clash_keep_their_whole_path():
    names = Names(parse_site(crossings.PLAIN + "    reset: hut.di8\n"))
    assert names.of(Channel.parse("hut.di7")) == "crossings.lane.obstruction.reset"
    assert names.of(Channel.parse("hut.di8")) == "crossings.lane.reset"


def test_a_wrong_name_suggests_the_nearest():
    with pytest.raises(UnknownNameError, match=r"did you mean 'lane\.button'"):
        Names(crossings.site("plain")).contact("lane.buton")


def test_a_coil_is_not_an_input():
    with pytest.raises(UnknownNameError, match="is not an input"):
        Names(crossings.site("plain")).contact("lane.pbr")


def test_an_input_is_not_a_coil():
    with pytest.raises(UnknownNameError, match="is not a coil"):
        Names(crossings.site("plain")).coil("lane.button")
