"""Small inputs that other property libraries get wrong."""

import pytest
import thermo

from brine_thermo import Brine, BrineError, PhaseError, plugin, recipes, solubility


@pytest.mark.parametrize(
    "name", ["CaCl2", "cacl2", "CaCl₂", "calcium chloride", "Calcium_Chloride", "10043-52-4"]
)
def test_any_name_for_a_solute(name):
    assert 1185 < Brine({name: 0.2}).density(273.15) < 1187


def test_per_cent_given_instead_of_a_fraction_raises():
    with pytest.raises(BrineError, match=r"25 % is written 0\.25"):
        Brine(NaCl=25)


@pytest.mark.parametrize("T", [-10, 20])
def test_celsius_given_instead_of_kelvin_raises(T):
    with pytest.raises(BrineError, match="in kelvin"):
        Brine(NaCl=0.2).density(T, extrapolate=True, metastable=True)


def test_frozen_brine():
    with pytest.raises(PhaseError, match=r"freezing point is .*-6\.6"):
        Brine(NaCl=0.1).density(255.15)


def test_saturated_brine():
    with pytest.raises(PhaseError, match=r"solid NaCl comes out.*26\.4 %"):
        Brine(NaCl=0.4).density(293.15)


def test_one_lowest_temperature():
    brine = Brine(CaCl2=0.25)
    lowest = brine.freezing_point()
    assert lowest == brine.crystallization().T == pytest.approx(243.15, abs=1)
    for name in (
        "density",
        "viscosity",
        "heat_capacity",
        "thermal_conductivity",
        "vapor_pressure",
        "enthalpy",
    ):
        assert getattr(brine, name)(lowest)
        with pytest.raises(PhaseError):
            getattr(brine, name)(lowest - 0.5)


def test_cold_heat_capacity():
    assert Brine(CaCl2=0.25).heat_capacity(250) == pytest.approx(2790, rel=0.01)


def test_calcium_chloride_in_thermo():
    with plugin.registered():
        mixture = thermo.Mixture(["water", "calcium chloride"], ws=[0.72, 0.28], T=248.15)
    assert mixture.rho == pytest.approx(1282, abs=5)
    assert 50 < mixture.Pr < 90


def test_cold_conductivity():
    assert Brine(NaCl=0.23).thermal_conductivity(255.15) == pytest.approx(0.518, rel=0.005)


def test_strong_magnesium_chloride_has_plausible_properties():
    assert Brine(MgCl2=0.26).viscosity(293.15) == pytest.approx(4.7e-3, rel=0.03)


@pytest.mark.parametrize("w", [0.0, 1e-6])
def test_properties_are_continuous_at_zero_concentration(w):
    brine = Brine(CaCl2=w)
    assert brine.at(293.15)[1:4] == pytest.approx((998.2, 1.002e-3, 4184), rel=1e-3)
    assert brine.freezing_point() == pytest.approx(273.15, abs=1e-3)


def test_no_data_is_an_error():
    with pytest.raises(BrineError, match="no solubility data"):
        solubility("ethanol", 293.15)
    with pytest.raises(BrineError, match="outside the range"):
        Brine(skim_milk=0.1, NaCl=0.1).freezing_point()


def test_hydrometer_uses_the_sample_temperature():
    assert recipes.from_hydrometer("CaCl2", 1.220, 288.75).composition["CaCl2"] == pytest.approx(
        0.238, abs=0.001
    )
    # 23.0 % is by Melinder, whose density here is 0.17 % (0.2 mass %) below Grigoras's eq 6.
    cold = recipes.from_hydrometer("CaCl2", 1.220, 263.15)
    assert cold.composition["CaCl2"] == pytest.approx(0.230, abs=0.0025)
    assert cold.density(263.15) == pytest.approx(
        cold.density(263.15, "grigoras2016_eq6", extrapolate=True), rel=6e-4
    )


def test_enthalpies_share_a_reference():
    water, weak, strong = Brine(NaCl=[0, 0.1, 0.2]).enthalpy(293.15)
    assert water == pytest.approx(83.9e3, rel=2e-3)
    # Diluting NaCl brine takes up heat, so equal parts of water and 20 % have less enthalpy than 10 %.
    assert 0 < weak - (water + strong) / 2 < 5e3


def test_ice_slurry():
    brine = Brine(NaCl=0.05)
    slurry = brine.slurry(269.15)
    assert slurry.ice_fraction == pytest.approx(0.224, abs=0.005)
    assert brine.enthalpy(brine.freezing_point()) - slurry.enthalpy == pytest.approx(77e3, rel=0.02)
    assert (slurry.rho, slurry.k) == pytest.approx((1017, 0.79), rel=0.01)
    assert slurry.mu == pytest.approx(5.3e-3, rel=0.05)


def test_cold_vapour_pressure():
    # Supercooled water has 80.7 Pa at -25 °C.
    brine = Brine(CaCl2=0.28)
    assert brine.vapor_pressure(248.15) == pytest.approx(80.7 * brine.water_activity(248.15), rel=0.01)
