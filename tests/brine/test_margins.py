"""The margin to the first solid."""

import numpy as np
import pytest

from brine_thermo import Brine, BrineWarning, fitting
from brine_thermo.brine import margins


def test_the_margin_warns_within_3_K_plus_the_uncertainty():
    brine = Brine(NaCl=0.25)  # hydrohalite forms first, and a crystal's temperature is uncertain by 2 K
    T_solid = brine.crystallization().T
    assert margins.freeze_margin(brine, T_solid + 5.1) == pytest.approx(5.1)  # a warning would fail the test
    with pytest.warns(BrineWarning, match="within 3 K"):
        margins.freeze_margin(brine, T_solid + 4.9)


def test_a_fitted_ice_line_is_not_extrapolated_beyond_its_data():
    w = np.linspace(0.05, 0.3, 6)
    fit = fitting.fit({"made_up": w, "freezing_point": 273.15 - 40 * w / (1 - w)}, name="made_up")
    T = margins.diluted_ice_points(fit.brine(0.2), np.array([0.5, 1.0, 2.0]))
    assert T == pytest.approx([273.15 - 40 / 9, 273.15 - 10, np.nan], abs=0.01, nan_ok=True)
