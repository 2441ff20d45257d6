import pytest

from safety.gate.invariants import invariants_for
from safety.proof.prover import prove
from statemachines.wiring import network_for
from tests.support.sites.uncommon import FORKED, LONG


@pytest.mark.parametrize("site", [LONG, FORKED], ids=["long", "forked"])
def test_it_is_proved(site):
    assert all(result.proved for result in prove(network_for(site), invariants_for(site)))
