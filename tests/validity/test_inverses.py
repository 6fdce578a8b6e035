"""The concentration for a given freezing point or density."""

import pytest

from brine_thermo import Brine, OutOfRangeError, PhaseError


def test_unreachable_targets_say_what_can_be_reached():
    with pytest.raises(PhaseError, match=r"lowest freezing point is 252\.\d+ K .* 23\.\d %"):
        Brine.from_freezing_point("NaCl", 243.15)
    with pytest.raises(OutOfRangeError, match="highest freezing point"):
        Brine.from_freezing_point("NaCl", 275)
    with pytest.raises(OutOfRangeError, match=r"998\.2 to 120\d"):
        Brine.from_density("NaCl", 1300, 293.15)
