import pytest

from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.trains import lines_of
from gateway.simulation.world import World
from specs.site.channels import Channel
from specs.site_file import parse_site
from tests.support.sites import crossings


def run(world, seconds, on):
    for _ in range(round(seconds * 10)):
        world.advance(0.1, lambda channel: channel.number in on)
    return {channel.number for channel, level in world.contacts().items() if level}


def test_a_train_occupies_each_section_for_its_length_and_speed():
    world = World(crossings.site("lights-only"))
    world.send_train(world.lines[0], from_a=False, length_m=100)
    # At 60 km/h the head reaches 700 m after 42 s, and the tail leaves 720 m after 49.2 s.
    assert run(world, 41.9, ()) == {0, 1}
    assert run(world, 0.2, ()) == {0}
    assert run(world, 7, ()) == {2}
    assert run(world, 0.2, ()) == {1, 2}


def test_barriers_take_time_and_a_jammed_one_stays_where_it_is():
    world, down, up = World(crossings.site("plain")), 3, 4
    assert not {down, up} & run(world, 5.8, {1})
    assert up in run(world, 0.4, {1})
    world.crossings["lane"].jammed = True
    assert up in run(world, 20, ())


def test_erpr_follows_pbr_unless_it_is_welded():
    world, erpr = World(crossings.site("plain")), 5
    assert erpr in run(world, 0.1, {2})
    world.crossings["lane"].erpr.welded = True
    assert erpr in run(world, 5, ())
    world.crossings["lane"].erpr.welded = False
    assert erpr not in run(world, 0.1, ())


def test_a_train_stops_short_of_a_lit_obstruction_signal_and_then_goes_on():
    world = World(crossings.site("plain"))
    train = world.send_train(world.lines[0], from_a=True)
    run(world, 80, ())
    assert train.speed_mps == 0
    assert 680 < train.head_m < 700
    with pytest.raises(ActionRefusedError, match="coming the other way"):
        world.send_train(world.lines[0], from_a=False)
    run(world, 80, {2})
    assert world.lines[0].trains == []


def test_a_contact_pair_reads_opposite_levels():
    contacts = World(crossings.site("full")).contacts()
    assert (contacts[Channel("hut", "di", 11)], contacts[Channel("field", "di", 5)]) == (
        True,
        False,
    )


def test_crossings_that_share_an_approach_stand_on_one_line():
    more = "  gate: {clear: hut.di8, length: 9 m}\n  far: {clear: hut.di9, length: 9 m}\ncrossings:"
    text = crossings.LIGHTS_ONLY.replace("crossings:", more) + (
        "  gate:\n    warning: {silence: hut.do1}\n"
        "    tracks: [{approach_a: [far], island: gate, approach_b: [east], speed: 30 km/h}]\n"
    )
    [line] = lines_of(parse_site(text))
    assert line.sections == ("west", "island", "east", "gate", "far")
    assert line.islands == {"island": "lane", "gate": "gate"}
