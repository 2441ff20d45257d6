import pytest

from specs.site.channels import Channel
from specs.site_file import parse_site
from statemachines.wiring.wire_names import Names, UnknownNameError
from tests.scenarios import site_of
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


def test_a_wire_is_also_found_by_its_whole_path():
    names = Names(crossings.site("full"))
    assert names.coil("crossings.lane.obstruction.pbr") == Channel.parse("hut.do7")


def test_a_siren_is_named_without_the_keys_above_it():
    site = site_of("siren")
    ((name, siren),) = site.workers.sirens.items()
    assert Names(site).of(siren.quiet) == f"{name}.quiet"


def test_a_name_comes_with_its_channel_and_a_wire_that_has_none_is_only_a_channel():
    names = Names(crossings.site("full"))
    assert names.with_channel(Channel.parse("hut.do7")) == "lane.pbr (hut.do7)"
    assert names.with_channel(Channel.parse("hut.do99")) == "hut.do99"


def test_one_contact_is_set_alone_and_an_unknown_pair_has_both_contacts_unknown():
    names = Names(crossings.site("full"))
    assert names.setting("w2", True) == {Channel.parse("field.di0"): True}
    assert list(names.setting("lane.button", None).values()) == [None, None]


def test_a_pair_is_no_coil_and_only_names_of_the_right_kind_are_suggested():
    names = Names(crossings.site("full"))
    with pytest.raises(UnknownNameError, match="is not a coil") as refusal:
        names.coil("lane.button")
    assert "lane.button" not in str(refusal.value).partition(";")[2]
    with pytest.raises(UnknownNameError, match=r"did you mean 'lane\.pbr'"):
        names.coil("lane.pbrr")
    with pytest.raises(UnknownNameError, match=r"did you mean 'lane\.button'"):
        names.contact("lane.buton")
