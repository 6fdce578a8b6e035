"""The recommended model against IAPWS, CoolProp, Laliberté, the papers and thermodynamics."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from thermo import electrochem

from brine_thermo import Brine, BrineError, OutOfRangeError, compare
from brine_thermo.solutes import built_in, canonical

KEYS = {"rho": "D", "mu": "V", "Cp": "C", "k": "L"}
W_MAX = {solute.name: solute.w_max for solute in built_in()}
WIDE = [name for name in W_MAX if name != "skim_milk"]


@pytest.mark.parametrize(("key", "worst"), [("rho", 2e-4), ("mu", 3e-3), ("Cp", 1e-3), ("k", 3e-3)])
def test_water_is_iapws(key, worst):
    T = np.linspace(273.16, 373.1, 60)
    assert getattr(Brine().at(T), key) == pytest.approx(
        PropsSI(KEYS[key], "T", T, "P", 101325, "Water"), rel=worst
    )


@pytest.mark.parametrize(
    ("solute", "fluid", "w"),
    [("NaCl", "MNA", 0.1), ("NaCl", "MNA", 0.22), ("CaCl2", "MCA", 0.15), ("CaCl2", "MCA", 0.28),
     ("MgCl2", "MMG", 0.15), ("ethanol", "MEA", 0.3)],
)  # fmt: skip
def test_cold_brines_agree_with_melinder(solute, fluid, w):
    brine = Brine({solute: w})
    T = np.linspace(brine.freezing_point() + 2, 293, 8)
    for key, tolerance in {"rho": 0.005, "mu": 0.08, "Cp": 0.015, "k": 0.01}.items():
        peer = PropsSI(KEYS[key], "T", T, "P", 101325, f"INCOMP::{fluid}[{w}]")
        assert getattr(brine.at(T), key) == pytest.approx(peer, rel=tolerance), key


@pytest.mark.parametrize(
    "w", [{"NaCl": 0.1, "KCl": 0.08}, {"NaCl": 0.08, "MgCl2": 0.08}, {"NaCl": 0.08, "sucrose": 0.15}]
)
def test_warm_mixtures_agree_with_laliberte(w):
    arguments = 313.15, list(w.values()), [canonical(name).CAS for name in w]
    state = Brine(w).at(313.15)
    assert state.rho == pytest.approx(electrochem.Laliberte_density(*arguments), rel=0.003)
    assert state.mu == pytest.approx(electrochem.Laliberte_viscosity(*arguments), rel=0.06)


def test_milk_follows_kubota():
    brine = Brine(skim_milk=0.1)
    assert brine.density(303.15) == pytest.approx(brine.density(303.15, "kubota1980"), rel=0.004)
    assert brine.viscosity(303.15) == pytest.approx(brine.viscosity(303.15, "kubota1980_milk_b"), rel=0.08)
    with pytest.raises(OutOfRangeError, match="too low"):
        Brine(skim_milk=0.1, NaCl=0.1).density(268)


@pytest.mark.parametrize(("name", "mean"), [("density", 0.001), ("viscosity", 0.035)])
def test_simion_tables_lie_close_and_within_the_uncertainty(name, mean):
    rows = compare.paper_data(name, "NaCl").query("note == ''")
    brine = Brine(NaCl=rows.NaCl)
    off = abs(getattr(brine, name)(rows["T"]) / rows.value - 1)
    assert off.mean() < mean
    assert (off <= brine.uncertainty(name, rows["T"])).mean() > 0.9


def test_uncertainty_includes_the_disputed_cold_viscosity():
    brine = Brine(CaCl2=0.28)
    disputed = brine.viscosity(248.15, "grigoras2016_eq11") / brine.viscosity(248.15)
    assert 1 - 1 / disputed < brine.uncertainty("viscosity", 248.15) < 0.35
    assert Brine().uncertainty("viscosity", 293.15) < Brine(NaCl=0.1).uncertainty("viscosity", 293.15) < 0.06
    assert (
        Brine(NaCl=0.1).uncertainty("freezing_point")
        < 0.3
        < 1
        < Brine(NaCl=0.1, ethanol=0.15).uncertainty("freezing_point")
    )
    with pytest.raises(BrineError, match="enthalpy"):
        brine.uncertainty("enthalpy", 280)


@pytest.mark.parametrize("solute", WIDE)
def test_properties_are_smooth_over_the_whole_range(solute):
    brine = Brine({solute: 0.6 * W_MAX[solute]})
    T = np.linspace(max(brine.crystallization().T, 223.15), canonical(solute).limits.T[1], 2000)
    for values in (*brine.at(T)[1:], brine.water_activity(T)):
        assert abs(np.diff(np.log(values), 2)).max() < 2e-5


def test_range_extends_to_the_boiling_point_and_no_further():
    assert Brine(CaCl2=0.4).density(392) < Brine(CaCl2=0.4).density(373)
    for brine, T in ((Brine(CaCl2=0.4), 396), (Brine(), 374.15), (Brine(ethanol=0.3), 374.15)):
        with pytest.raises(OutOfRangeError):
            brine.density(T)


@pytest.mark.parametrize("w", [{}, {"CaCl2": 0.28}, {"NaCl": 0.1, "ethanol": 0.1, "glucose": 0.1}])
def test_heat_capacity_is_the_slope_of_enthalpy(w):
    brine = Brine(w)
    T = np.linspace(brine.freezing_point() + 1, 372, 9)
    assert (brine.enthalpy(T + 0.01) - brine.enthalpy(T - 0.01)) / 0.02 == pytest.approx(
        brine.heat_capacity(T), rel=1e-6
    )


def test_enthalpy_has_one_reference_and_the_heat_of_mixing():
    assert Brine().enthalpy(273.15) == 0
    assert abs(Brine(CaCl2=1e-7).enthalpy(273.15)) < 0.01

    # Parker (1965): at 25 °C the relative apparent molar enthalpy of NaCl
    # is -1.69 kJ/mol at 4 mol/kg, and -0.10 at 1 mol/kg.
    def per_mole(m):
        mass = 1 + m * 0.05844277
        return (Brine(NaCl=1 - 1 / mass).enthalpy(298.15) * mass - Brine().enthalpy(298.15)) / m

    assert per_mole(4) - per_mole(1) == pytest.approx(-1590, abs=120)


def test_an_equal_blend_of_two_salts_adds_the_whole_uncertainty_of_the_mixing_rule():
    # Each salt is at half of its equal strength (0.30 and 0.29 kg per kg of water), so the strength is 1.
    blend = Brine.from_concentration("mass_ratio", NaCl=0.15, CaCl2=0.145)
    # Mixed salts end at 43 %. Each salt alone is taken at the same share of its own limit, 30 or 40 %.
    share = sum(blend.composition.values()) / 0.43
    alone = [
        brine.uncertainty("viscosity", 298.15)
        for brine in (Brine(NaCl=0.3 * share), Brine(CaCl2=0.4 * share))
    ]
    assert blend.uncertainty("viscosity", 298.15) == pytest.approx(np.mean(alone) + 0.015)
