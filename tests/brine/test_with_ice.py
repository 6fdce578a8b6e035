"""`Brine.with_ice` and `Brine.slurry`."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, fitting
from brine_thermo.brine import storage
from tools import fixtures


def fitted():
    """A fluid that is fitted to our own glycol."""
    w, T = (each.ravel() for each in np.meshgrid(np.linspace(0.1, 0.3, 5), np.linspace(260, 300, 6)))
    glycol = Brine(propylene_glycol=w)
    columns = {name: getattr(glycol, name)(T, metastable=True) for name in PROPERTIES[:2] + PROPERTIES[3:5]}
    table = pd.DataFrame({"T": T, "coolant": w, "freezing_point": glycol.freezing_point(), **columns})
    with pytest.warns(BrineWarning, match="below the freezing point"):
        return fitting.fit(table, "coolant").brine(0.15)


PROPERTIES = (
    "density",
    "viscosity",
    "kinematic_viscosity",
    "heat_capacity",
    "thermal_conductivity",
    "enthalpy",
)
BRINES = [
    Brine(NaCl=0.05),
    Brine(sea_salt=0.035),
    Brine(NaCl=0.05, ethanol=0.05),
    Brine(propylene_glycol=0.15),
    Brine(NaCl=0.08).using("extended_uniquac"),
    Brine(NaCl=0.08).using("skarboviichuk"),
    fitted(),
]


@pytest.mark.parametrize("brine", BRINES, ids=repr)
def test_properties_are_continuous_and_equal_the_liquids_above_the_ice_line(brine):
    icy, T_ice = brine.with_ice(), brine.freezing_point()
    for name in PROPERTIES:
        warm = T_ice + 5
        assert getattr(icy, name)(warm) == getattr(brine, name)(warm)
        below, above = (getattr(icy, name)(T_ice + step, metastable=True) for step in (-1e-7, 1e-7))
        assert below == pytest.approx(above, rel=1e-5, abs=0.1 * (name == "enthalpy")), name
    assert icy.at(T_ice + 5) == brine.at(T_ice + 5)


@pytest.mark.parametrize("brine", BRINES, ids=repr)
def test_a_slurry_by_ice_fraction_temperature_or_enthalpy(brine):
    icy, slurry = brine.with_ice(), brine.slurry(ice_fraction=np.array([0.01, 0.1, 0.2]))
    assert slurry.ice_fraction == pytest.approx([0.01, 0.1, 0.2], abs=1e-8)
    assert brine.slurry(enthalpy=slurry.enthalpy).T == pytest.approx(slurry.T, abs=1e-7)
    assert np.array(icy.at(slurry.T)) == pytest.approx(
        np.array([slurry.T, slurry.rho, slurry.mu, slurry.Cp, slurry.k])
    )
    slope = (icy.enthalpy(slurry.T + 1e-3) - icy.enthalpy(slurry.T - 1e-3)) / 2e-3
    assert slurry.Cp_apparent == pytest.approx(slope, rel=1e-3) and (slurry.Cp < slope / 2).all()
    T = slurry.T[1] + np.array([-0.3, 0.0, 15.0])
    for P in (101325.0, 8e5):
        assert icy.temperature(icy.enthalpy(T, P=P), P=P) == pytest.approx(T, abs=1e-6)


def test_the_lever_rule_and_the_heat_of_melting_by_hand():
    slurry = Brine(NaCl=0.05).slurry(ice_fraction=0.2)
    assert slurry.liquid.composition["NaCl"] == pytest.approx(0.0625)
    assert slurry.Cp == pytest.approx(0.8 * slurry.liquid.heat_capacity(slurry.T) + 0.2 * 2070, rel=0.002)
    to_melt = Brine(NaCl=0.05).slurry(ice_fraction=0).enthalpy - slurry.enthalpy
    assert to_melt == pytest.approx(0.2 * 326e3 + 0.83 * 3900, rel=0.01)  # the latent heat at -3.5 °C
    water = Brine().slurry(enthalpy=-333.6e3 / 4)
    assert (water.T, water.ice_fraction) == pytest.approx((273.15, 0.25), abs=1e-4)


@pytest.mark.parametrize(
    ("fluid", "solute", "T"), [("IceNA", "NaCl", 265.0), ("IceEA", "ethanol", 255.0), ("IcePG", "MPG", 250.0)]
)
@pytest.mark.parametrize("ice", [0.1, 0.3])
def test_density_and_conductivity_agree_with_coolprop(fluid, solute, T, ice):
    (w,) = Brine.from_freezing_point(solute, T).composition.values()
    state = Brine({solute: w * (1 - ice)}).with_ice().at(T)
    theirs = [PropsSI(key, "T", T, "P", 101325, f"INCOMP::{fluid}[{ice}]") for key in "DL"]
    assert [state.rho, state.k] == pytest.approx(theirs, rel=0.01)


def test_a_salt_or_the_end_of_the_range_is_still_an_error():
    with pytest.raises(PhaseError, match="with_ice"):
        Brine(NaCl=0.05).density(269.0)
    for T in (251.9, 240.0):
        with pytest.raises(PhaseError, match=r"NaCl\.2H2O"):
            Brine(NaCl=0.2).with_ice().density(T)
    with pytest.raises(OutOfRangeError, match="more concentrated"):
        Brine(sea_salt=0.035).slurry(ice_fraction=0.9)
    with pytest.raises(BrineError, match="Pure water"):
        Brine().with_ice()
    with pytest.raises(BrineError, match="ready-mixed"):
        fixtures.fits()["product"].brine().with_ice()
    with pytest.raises(BrineError, match="exactly one"):
        Brine(NaCl=0.05).slurry(269.0, ice_fraction=0.1)


def test_it_is_copied_stored_and_compared():
    icy = Brine(NaCl=0.05).with_ice(2.0).using(viscosity="simion2015_eq9")
    for other in (pickle.loads(pickle.dumps(icy)), copy.deepcopy(icy), eval(repr(icy))):
        assert other == icy == storage.from_data(storage.as_data(other)) and other.at(269.0) == icy.at(269.0)
    assert icy != icy.with_ice() and Brine(NaCl=0.05) != Brine(NaCl=0.05).with_ice()


def test_a_table_and_the_uncertainty():
    icy = Brine(NaCl=0.05).with_ice()
    table = icy.table([250.0, 269.15, 280.0])
    assert table.ice_fraction[1:].round(3).tolist() == [0.222, 0] and "comes out" in table.note[0]
    assert table.rho[1] == icy.density(269.15)
    assert icy.uncertainty("viscosity", 269.15) > 0.5 > icy.uncertainty("viscosity", 280.0)
