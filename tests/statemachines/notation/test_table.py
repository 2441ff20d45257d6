import pytest

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, TableError

go, lamp = Fact("go"), Fact("lamp")
OFF, ON = State("off"), State("on", energises=[lamp])
THERE, BACK = Row("off", "on", when=go, why="go"), Row("on", "off", when=~go, why="stop")
GOOD = {
    "name": "lamp",
    "purpose": "A lamp.",
    "inputs": [go],
    "outputs": [lamp],
    "states": [OFF, ON],
    "rows": [THERE, BACK],
    "in_service": "off",
}


def test_a_table_starts_in_its_first_state():
    assert Table(**GOOD).initial == "off"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rows": [BACK]}, "state on cannot be reached"),
        ({"rows": [THERE]}, "state on is a trap"),
        ({"rows": [THERE, Row("on", "of", when=go, why="")]}, "state of is not declared"),
        ({"inputs": []}, "input go is not declared"),
        ({"outputs": []}, "output lamp is not declared"),
        ({"states": [OFF, ON, OFF]}, "off is declared twice"),
        ({"if_store_damaged": "lit"}, "state lit is not declared"),
        ({"rows": [THERE, Row("on", "off", when=elapsed, why="")]}, "waits for a timer but has"),
        ({"states": [OFF, State("on", restart_as="off")]}, "must restart as itself"),
    ],
)
def test_a_table_that_cannot_be_right_is_refused_as_it_is_made(change, message):
    with pytest.raises(TableError, match=message):
        Table(**GOOD | change)
