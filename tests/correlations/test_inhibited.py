"""The method "ashrae", against CoolProp's own fits to ASHRAE's and the makers' tables."""

import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, OutOfRangeError, PhaseError

GLYCOLS = {"AEG": "ethylene_glycol", "APG": "propylene_glycol"}
KEYS = {"density": "D", "viscosity": "V", "heat_capacity": "C", "thermal_conductivity": "L"}
APART = {"density": 0.002, "viscosity": 0.1, "heat_capacity": 0.005, "thermal_conductivity": 0.01}


def coolant(solute, by_volume):
    return Brine.from_concentration("volume", {solute: by_volume}).using("ashrae")


@pytest.mark.parametrize("code", GLYCOLS)
@pytest.mark.parametrize("name", KEYS)
def test_it_agrees_with_coolprops_fit_to_the_same_tables(code, name):
    for share in (0.1, 0.25, 0.4, 0.6):
        brine = coolant(GLYCOLS[code], share)
        T = np.linspace(max(brine.freezing_point() + 4, 240), 360, 8)
        theirs = PropsSI(KEYS[name], "T", T, "P", 1e6, f"INCOMP::{code}[{share}]")
        assert getattr(brine, name)(T) == pytest.approx(theirs, rel=APART[name])


@pytest.mark.parametrize(
    ("code", "solute"), [("ZMC", "ethylene_glycol"), ("GKN", "ethylene_glycol"), ("ZFC", "propylene_glycol")]
)
@pytest.mark.parametrize("name", ["viscosity", "thermal_conductivity"])
def test_its_band_reaches_the_makers(code, solute, name):
    for share, T in ((0.3, 263.15), (0.4, 253.15), (0.5, 253.15), (0.58, 243.15), (0.5, 293.15)):
        brine, maker = (
            coolant(solute, share),
            PropsSI(KEYS[name], "T", T, "P", 1e6, f"INCOMP::{code}[{share}]"),
        )
        assert abs(maker / getattr(brine, name)(T) - 1) < brine.uncertainty(name, T)


def test_it_freezes_on_its_own_ice_line():
    pure = Brine(ethylene_glycol=0.55)
    brine = pure.using("ashrae")
    assert brine.freezing_point() == pytest.approx(232.05, abs=0.25)  # ASHRAE's table
    assert pure.freezing_point() < 231 and pure.density(231.0) > 0
    brine.at(280.0)  # prepares the fast path
    with pytest.raises(PhaseError, match=r"freezing point is 23[12]"):
        brine.at(231.0)
    assert brine.density(231.0, "recommended") == pure.density(231.0)
    assert brine.slurry(231.0).liquid.freezing_point() == pytest.approx(231.0)


@given(st.sampled_from(list(GLYCOLS.values())), st.floats(0, 0.61), st.floats(0, 1))
def test_every_route_gives_the_same_plausible_values(solute, w, position):
    pure = Brine({solute: w})
    brine = pure.using("ashrae")
    low = max(brine.freezing_point() + 1.5, 224.0)
    T = low + position * (372 - low)
    state, as_array = brine.at(T), Brine({solute: [w]}).using("ashrae").at(T)
    assert np.ravel(as_array) == pytest.approx(state, rel=1e-10)
    assert pickle.loads(pickle.dumps(brine)).viscosity(T) == pytest.approx(state.mu, rel=1e-12)
    assert state == pytest.approx(pure.at(T), rel=0.35) and brine.viscosity(T + 1) < state.mu
    assert brine.enthalpy(T + 0.5) - brine.enthalpy(T - 0.5) == pytest.approx(state.Cp, rel=1e-4)
    assert brine.temperature(brine.enthalpy(T, P=5e5), P=5e5) == pytest.approx(T, abs=1e-6)


def test_choosing_it_for_one_property_leaves_the_others():
    pure = Brine(propylene_glycol=0.4)
    mixed = pure.using(viscosity="ashrae")
    for _ in range(2):
        assert mixed.at(260.0).rho == pure.density(260.0)
        assert mixed.at(260.0).mu == pure.viscosity(260.0, "ashrae") != pure.viscosity(260.0)


def test_it_is_refused_outside_the_tables():
    with pytest.raises(OutOfRangeError, match="up to 63 %"):
        Brine(ethylene_glycol=0.64).using("ashrae").density(280.0)
    for brine, reason in ((Brine(glycerol=0.3), "glycerol"), (Brine(MEG=0.2, MPG=0.2), "one glycol alone")):
        with pytest.raises(BrineError, match=reason):
            brine.using("ashrae")


@pytest.mark.parametrize("solute", GLYCOLS.values())
def test_the_freezing_point_keeps_falling_past_the_end_of_the_table(solute):
    w = np.linspace(0.5, coolant(solute, 0.6).composition[solute], 30)
    slope = np.diff(Brine({solute: w}).using("ashrae").freezing_point()) / np.diff(w)
    assert (slope < -50).all()


def test_a_fraction_by_volume_comes_back_as_it_was_given():
    found = coolant("propylene_glycol", 0.6).concentration("volume")
    assert found == {"propylene_glycol": pytest.approx(0.6, abs=1e-9)}
