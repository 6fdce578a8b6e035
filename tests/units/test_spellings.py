"""Units as the trade spells them."""

import pytest

from brine_thermo import (
    BrineError,
)
from brine_thermo.units import quantities, spellings


@pytest.mark.parametrize(
    ("text", "kind", "si"),
    [
        ("2mt/h", "mass flow", 2000 / 3600), ("2 MT/HR", "mass flow", 2000 / 3600),
        ("1.2gr/cm3", "density", 1200), ("50MM", "length", 0.05), ("3/4in", "length", 0.01905),
        ('1½"', "length", 0.0381), ("1-1/4 in", "length", 0.03175), ("2mil", "length", 5.08e-5),
        ("5mH2O", "pressure", 49033), ("10 ft H2O", "pressure", 29890), ("4cps", "viscosity", 4e-3),
        ("4mPa-s", "viscosity", 4e-3), ("4 MPA.S", "viscosity", 4e-3),
        ("4psi/100ft", "pressure gradient", 904.8), ("40 tons", "power", 140674), ("100MBH", "power", 29307),
        ("1MMBtu/hr", "power", 293071), ("1MW", "power", 1e6), ("3 cbm", "volume", 3),
        ("2 cu ft", "volume", 0.056634), ("60 litres per minute", "volume flow", 1e-3),
        ("1 Btu/hr-ft²-°F", "film coefficient", 5.6783), ("3 J g⁻¹ K⁻¹", "heat_capacity", 3000),
        ("2 hours", "time", 7200), ("150mW/cm2/K", "film coefficient", 1500),
        ("150mw/cm2/k", "film coefficient", 1500), ("1MW/m2/K", "film coefficient", 1e6),
        ("3400mJ/g/K", "heat_capacity", 3400), ("3.4MJ/t/K", "heat_capacity", 3400),
        ("500 MW/MK", "thermal_conductivity", 0.5), ("2mw", "power", 2e6),
    ],
)  # fmt: skip
def test_the_trades_units(text, kind, si):
    assert quantities.quantity(text, kind) == pytest.approx(si, rel=1e-4)


def test_the_installed_pint_knows_every_unit_that_we_spell():
    by_kind = (unit for words in spellings._BY_KIND.values() for unit in words.values())
    for unit in (*spellings._SPELLINGS, *by_kind):
        assert not quantities._registry().Quantity(1, unit).dimensionless, unit


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("1ton/h", "mass flow"), ("1tph", "mass flow"), ("1MBtu/h", "power"), ("5mW", "power"),
        ("2pt/h", "mass flow"), ("2ct", "mass"), ("3dam", "length"), ("2Mft", "length"), ("1kin", "length"),
        ("5m", "time"), ("2barg", "pressure"), ("11/2in", "length"), ("50Nm3/h", "volume flow"),
    ],
)  # fmt: skip
def test_no_other_word_is_a_unit(text, kind):
    with pytest.raises(BrineError):
        quantities.quantity(text, kind)
