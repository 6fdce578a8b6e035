"""The EnergyPlus adapter's warnings. test_large_hosts.py tests its tables, and runs them in EnergyPlus."""

import pytest

from brine_thermo import Brine, BrineWarning
from brine_thermo.adapters import energyplus


def test_it_warns_if_the_brine_is_not_liquid_where_energyplus_takes_its_density():
    # KCl is saturated at 21.9 % at 0 °C, 23.8 % at 10 °C and 25.5 % at 20 °C. EnergyPlus uses 5.05 °C.
    energyplus.idf(Brine(KCl=0.22))  # a warning would fail the test
    with pytest.warns(BrineWarning, match=r"5\.05 °C"):
        energyplus.idf(Brine(KCl=0.24))
