import pytest

from brine_thermo import plugin


@pytest.fixture
def registered():
    with plugin.registered():
        yield
