"""Entropy, expansion, pressure and the inverses, against identities and steam tables."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from brine_thermo import Brine, BrineError, OutOfRangeError, PhaseError, fitting
from brine_thermo.water import M_WATER, R

T_LAB = np.linspace(260, 300, 6)
BRINES = [
    Brine(CaCl2=0.25),
    Brine(propylene_glycol=0.4),
    Brine(NaCl=0.1, ethanol=0.1, glucose=0.1),
    Brine(NaCl=0.2).using("skarboviichuk"),
    fitting.fit(
        {"T": T_LAB, "density": 1200 - 0.4 * T_LAB, "heat_capacity": 3000 + 2 * T_LAB}, "product"
    ).brine(),
]
every_brine = pytest.mark.parametrize("brine", BRINES, ids=str)


@every_brine
def test_identities(brine):
    T, P = np.linspace(262, 298, 5), 8e5

    def by_T(function, **more):
        return (function(T + 0.01, **more) - function(T - 0.01, **more)) / 0.02

    def by_P(function):
        return (function(T, P=P + 1e4) - function(T, P=P - 1e4)) / 2e4

    v = 1 / brine.density(T)
    assert T * by_T(brine.entropy) == pytest.approx(brine.heat_capacity(T), rel=1e-6)
    assert -by_T(brine.density) * v == pytest.approx(brine.thermal_expansion(T), rel=1e-6)
    assert T * by_T(brine.entropy, P=P) == pytest.approx(by_T(brine.enthalpy, P=P), rel=1e-6)
    assert by_P(brine.enthalpy) - T * by_P(brine.entropy) == pytest.approx(v, rel=1e-6)  # dh = T ds + v dP
    assert by_P(brine.entropy) == pytest.approx(-by_T(lambda T: 1 / brine.density(T)), rel=1e-5)  # Maxwell


@every_brine
def test_temperature_is_the_inverse_of_enthalpy(brine):
    T, P = np.linspace(261, 299, 5), np.array([[1e5], [9e6]])
    assert brine.temperature(brine.enthalpy(T, P=P), P=P) == pytest.approx(T + 0 * P, abs=1e-6)
    assert type(found := brine.temperature(brine.enthalpy(280.0))) is float and found == pytest.approx(280)


def test_water_against_iapws():
    T = np.linspace(275, 370, 8)
    for ours, key, tolerance in ((Brine().entropy, "S", 0.5), (Brine().enthalpy, "H", 150)):
        theirs = PropsSI(key, "T", T, "P", 2e6, "Water") - PropsSI(key, "T", 273.16, "P", 101325, "Water")
        assert ours(T, P=2e6) - ours(273.16) == pytest.approx(theirs, abs=tolerance)
    assert Brine().thermal_expansion(T) == pytest.approx(
        PropsSI("isobaric_expansion_coefficient", "T", T, "P", 2e5, "Water"), abs=2e-5
    )
    assert Brine().boiling_point([1e4, 101325]) == pytest.approx([318.956, 373.124], abs=0.01)


@pytest.mark.parametrize("solute", ["NaCl", "glycerol", "sea_salt"])
def test_gibbs_energy_gives_back_the_water_activity(solute):
    def gibbs(water):  # of 0.1 kg of solute in this much water, at 25 °C
        brine = Brine({solute: 0.1 / (0.1 + water)})
        return (0.1 + water) * (brine.enthalpy(298.15) - 298.15 * brine.entropy(298.15))

    potential = (gibbs(0.901) - gibbs(0.899)) / 0.002 - (
        Brine().enthalpy(298.15) - 298.15 * Brine().entropy(298.15)
    )
    assert np.exp(potential * M_WATER / (R * 298.15)) == pytest.approx(
        Brine({solute: 0.1}).water_activity(298.15), abs=1e-6
    )


def test_boiling_points():
    # Handbook values at 1 atm, °C.
    for w, t in (({"NaCl": 0.26}, 107.5), ({"ethylene_glycol": 0.5}, 107.2), ({"methanol": 0.4}, 79.0)):
        assert Brine(w).boiling_point() - 273.15 == pytest.approx(t, abs=1)
    brine = Brine(CaCl2=[0.1, 0.3])
    assert brine.vapor_pressure(brine.boiling_point(5e4)) == pytest.approx([5e4, 5e4])


def test_invalid_enthalpies_and_pressures_raise():
    brine = Brine(NaCl=0.1)
    for call in (
        lambda: brine.temperature(-6e4),
        lambda: brine.temperature(-1e6),
        lambda: brine.boiling_point(100),
    ):
        with pytest.raises(PhaseError):
            call()
    for call in (
        lambda: brine.temperature(1e6),
        lambda: brine.boiling_point(2e5),
        lambda: brine.entropy(280, P=1e8),
        lambda: Brine(LiCl=0.1).boiling_point(),
    ):
        with pytest.raises(OutOfRangeError, match="range"):
            call()
    assert (
        brine.temperature(-6e4, metastable=True)
        < brine.freezing_point()
        < 390
        < brine.boiling_point(2e5, extrapolate=True)
    )
    for call in (
        lambda: brine.enthalpy(280, P=-1),
        lambda: brine.temperature(np.nan),
        BRINES[-1].boiling_point,
    ):
        with pytest.raises(BrineError):
            call()
