"""The railway by itself: the tests hold the coils, and no table runs."""

import pytest

from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.district.district import AccidentError, District
from gateway.simulation.district.rake import Vehicle
from gateway.simulation.trains import CAUTION_MPS
from specs.examples import NEIGHBOUR_SITE, TERMINUS_SITE
from specs.site_file import load_site

pytestmark = pytest.mark.logic

ELM, FIR = load_site(TERMINUS_SITE), load_site(NEIGHBOUR_SITE)
ENGINE, A, B = Vehicle("engine", 12, powered=True), Vehicle("A", 18), Vehicle("B", 18)
INWARD = ["F1", "F3", "E1", "E3", "E5"]


class Hands:
    def __init__(self):
        self.coils = {"Elm": set(), "Fir": set()}
        energised = {name: on.__contains__ for name, on in self.coils.items()}
        self.district = District([ELM, FIR], energised)
        self.elm = self.district.boxes["Elm"]

    def clear(self, *signals):
        for site in (ELM, FIR):
            self.coils[site.name] |= {s.proceed for n, s in site.signals.items() if n in signals}

    def throw(self, points, lie):
        self.coils["Elm"].add(drive := ELM.points[points].drives[lie])
        self.district.advance(4)
        self.coils["Elm"].remove(drive)

    def pull(self, lie):
        self.coils["Elm"].add(ELM.ground_frames["yard"].release)
        self.elm.pull("3", lie)
        self.district.advance(4)

    def move(self, rake, *way, behind=None):
        movement = self.district.drive(rake, way, behind)
        while not movement.done:
            self.district.advance(0.1)
            assert self.district.now_s < 2000

    def arrive(self, *vehicles):
        self.clear(*INWARD[:-1])
        self.move(train := self.district.place(vehicles, "Junction"), *INWARD)
        return train

    def reading_occupied(self, site):
        read = self.district.contacts(site.name)
        return {name for name, section in site.sections.items() if not read[section.clear]}


@pytest.fixture
def hands():
    return Hands()


def test_track_circuits_follow_a_train_from_one_box_to_the_other(hands):
    hands.clear(*INWARD[:-1])
    movement = hands.district.drive(hands.district.place([ENGINE, A], "Junction"), INWARD)
    seen = []
    while not movement.done:
        hands.district.advance(0.1)
        at_elm, at_fir = hands.reading_occupied(ELM), hands.reading_occupied(FIR)
        assert ("line" in at_elm) == ("line" in at_fir)
        seen += sorted((at_elm | at_fir) - set(seen))
    assert seen == ["outer", "inner", "halt", "line", "neck", "road", "west", "platform"]
    assert hands.district.occupied == {"platform"}
    # The line is laid once: 1,000 m at 30 km/h, with a start and a stop.
    assert 120 < hands.district.now_s < 140


def test_a_train_waits_at_a_red_signal_and_at_one_that_is_off_for_another_road(hands):
    hands.clear("F1", "F3", "E1")
    hands.district.drive(train := hands.district.place([ENGINE], "Junction"), INWARD)
    hands.district.advance(200)
    assert (train.sections, train.speed_mps) == ({"neck"}, 0)
    hands.throw("1", "reverse")
    hands.clear("E3")
    hands.district.advance(60)
    assert train.sections == {"neck"}
    hands.throw("1", "normal")
    hands.district.advance(60)
    assert train.sections == {"platform"}


def test_an_engine_runs_round_and_takes_its_coaches_away(hands):
    district = hands.district
    coaches = district.uncouple(train := hands.arrive(ENGINE, A, B), 1)
    hands.clear("E5", "E6", "E8")
    hands.move(train, "E5", "Spur")
    assert (train.sections, coaches.sections) == ({"spur"}, {"platform"})
    district.change_ends(train)
    hands.throw("2", "reverse")
    hands.throw("1", "reverse")
    hands.move(train, "E6", "E8", "E2", behind="E3")
    assert train.sections == {"neck"}
    district.change_ends(train)
    hands.throw("1", "normal")
    hands.coils["Elm"] ^= {ELM.signals["E3"].proceed, ELM.signals["E3"].subsidiary}
    with pytest.raises(ActionRefusedError, match="nothing stands against engine"):
        district.couple(train)
    hands.move(train, "E3", "E5")
    district.couple(train)
    district.change_ends(train)
    assert (str(train), train.sections, district.rakes) == ("engine + B + A", {"platform"}, [train])
    hands.clear("E4", "E2", "F2", "F4")
    hands.move(train, "E4", "E2", "F2", "F4", "Junction")
    assert (district.rakes, district.occupied) == ([], set())


def test_an_authority_takes_a_train_past_one_red_signal_at_caution(hands):
    train = hands.district.place([ENGINE], "Junction")
    hands.district.drive(train, INWARD).authorised.add("F1")
    speeds = []
    for _ in range(200):
        hands.district.advance(1)
        speeds += [train.speed_mps] * ("inner" in train.sections)
    assert max(speeds) == pytest.approx(CAUTION_MPS, abs=0.1)
    assert (train.sections, train.speed_mps) == ({"halt"}, 0)


def test_the_lever_moves_only_while_the_release_coil_is_on(hands):
    with pytest.raises(ActionRefusedError, match="the lever of points 3 is locked"):
        hands.elm.pull("3", "reverse")
    with pytest.raises(ActionRefusedError, match="points 1 have a motor"):
        hands.elm.pull("1", "reverse")
    hands.district.advance(4)
    assert hands.district.contacts("Elm")[ELM.points["3"].normal]
    hands.pull("reverse")
    assert hands.district.contacts("Elm")[ELM.points["3"].reverse]


def test_the_block_wires_carry_each_coil_to_the_other_box_until_they_are_cut(hands):
    at_elm, at_fir = ELM.single_lines["Fir"], FIR.single_lines["Elm"]
    hands.coils["Elm"].add(at_elm.accept)
    hands.coils["Fir"].add(at_fir.offer)

    def read():
        elm, fir = map(hands.district.contacts, ("Elm", "Fir"))
        return elm[at_elm.offered], fir[at_fir.accepted], elm[at_elm.accepted], fir[at_fir.offered]

    assert read() == (True, True, False, False)
    hands.district.block_cut.present = True
    assert not any(read())


def test_a_failed_track_circuit_reads_occupied_with_nothing_there(hands):
    next(lever for lever in hands.district.levers("Elm") if lever.id == "fail/east").pull()
    assert (hands.reading_occupied(ELM), hands.district.occupied) == ({"east"}, set())


def test_a_main_aspect_onto_vehicles_is_a_collision(hands):
    hands.arrive(ENGINE, A)
    with pytest.raises(AccidentError, match=r"engine \+ A collided with engine \+ B in platform"):
        hands.arrive(ENGINE, B)


def test_trains_that_meet_head_on_collide(hands):
    hands.district.change_ends(train := hands.arrive(ENGINE))
    hands.clear("E4", "E2")
    hands.district.drive(train, ["E4", "E2", "F2"])
    with pytest.raises(AccidentError, match=r"collided with .* in line"):
        hands.arrive(ENGINE, B)


def test_trailing_points_that_lie_wrong_derail(hands):
    train = hands.arrive(ENGINE)
    hands.throw("2", "reverse")
    hands.clear("E5")
    with pytest.raises(AccidentError, match="engine derailed at points 2"):
        hands.move(train, "E5", "Spur")


def test_the_trap_derails_what_leaves_the_siding_with_the_frame_normal(hands):
    hands.clear("E10")
    with pytest.raises(AccidentError, match="engine derailed at derailer 3T"):
        hands.move(hands.district.place([ENGINE], "Siding", 10), "E10", "E8")


def test_points_that_move_under_a_train_derail_it(hands):
    hands.clear("E6")
    hands.district.drive(train := hands.district.place([ENGINE], "Spur", 10), ["E6", "E4"])
    while "east" not in train.sections:
        hands.district.advance(0.1)
    with pytest.raises(AccidentError, match="engine derailed at points 2"):
        hands.throw("2", "reverse")


def test_a_train_on_an_open_road_is_an_accident(hands):
    hands.coils["Elm"].add(ELM.crossings["mill-lane"].barriers.hold_up)
    with pytest.raises(AccidentError, match="on crossing mill-lane with the road open"):
        hands.arrive(ENGINE)


def test_a_signal_that_is_put_back_in_the_drivers_face_is_passed(hands):
    hands.clear("F1", "F3")
    hands.district.drive(train := hands.district.place([ENGINE], "Junction"), INWARD)
    while train.sections != {"halt"} or train.head_m < 80:
        hands.district.advance(0.1)
    hands.coils["Fir"].clear()
    with pytest.raises(AccidentError, match="engine passed F3 at stop"):
        hands.district.advance(30)


def test_coaches_do_not_move_alone_and_a_moving_train_is_not_divided(hands):
    with pytest.raises(ActionRefusedError, match="A has no engine"):
        hands.district.drive(hands.district.place([A], "Siding", 10), ["E10"])
    hands.district.drive(train := hands.district.place([ENGINE, B], "Junction"), INWARD)
    with pytest.raises(ActionRefusedError, match="has not finished its movement"):
        hands.district.uncouple(train, 1)
