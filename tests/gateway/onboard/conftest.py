from contextlib import ExitStack

import pytest

from gateway.onboard.database import opened
from tests.support.vehicle.car import Car


@pytest.fixture
def car(tmp_path):
    with ExitStack() as stack:
        names = (tmp_path / str(n) for n in range(99))
        yield lambda *a, **k: Car(stack.enter_context(opened(next(names), write=True)), *a, **k)
