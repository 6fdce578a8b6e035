"""Topping up a batch."""

import pytest

from brine_thermo import OutOfRangeError, recipes


def test_top_up_closes_the_solute_balance():
    flake = recipes.top_up(1000, 0.2, 0.28, assay=0.77)
    assert (1000 * 0.2 + 0.77 * flake) / (1000 + flake) == pytest.approx(0.28)
    with pytest.raises(OutOfRangeError, match=r"below 0\.25"):
        recipes.top_up(1000, 0.2, 0.28, assay=0.25)
    with pytest.raises(OutOfRangeError, match="Add water"):
        recipes.top_up(1000, 0.3, 0.28)
