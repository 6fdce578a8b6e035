"""Brines in thermo's flash API."""

import json
import pickle
from functools import cache

import numpy as np
import pytest
from chemicals import ws_to_zs
from thermo import EquilibriumStream

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, plugin

P = 101325.0
both_models = pytest.mark.parametrize("model", ["extended_uniquac", "pitzer"])


@cache
def prepared(model="pitzer", **w):
    flasher = plugin.flasher(["water", *w], model=model)
    return flasher, ws_to_zs([1 - sum(w.values()), *w.values()], flasher.constants.MWs)


@both_models
@pytest.mark.parametrize(
    "w",
    [
        {"NaCl": 0.2},
        {"CaCl2": 0.25},
        {"NaCl": 0.0},
        {"NaCl": 0.08, "MgCl2": 0.07},
        {"NaCl": 0.1, "ethanol": 0.05},
    ],
)
def test_round_trips_from_the_freezing_line_to_the_boiling_point(model, w):
    (flasher, zs), brine = prepared(model, **w), Brine(w)
    T = np.linspace(brine.freezing_point(), flasher.flash(P=P, VF=0, zs=zs).T, 6)
    states = [flasher.flash(T=each, P=P, zs=zs) for each in T]
    for state in states:
        assert flasher.flash(P=P, H=state.H(), zs=zs).T == pytest.approx(state.T, abs=1e-6)
        assert flasher.flash(P=P, S=state.S(), zs=zs).T == pytest.approx(state.T, abs=1e-6)
        ours = brine.at(state.T, extrapolate=True)[1:]
        assert (state.rho_mass(), state.mu(), state.Cp_mass(), state.k()) == pytest.approx(ours, rel=1e-9)
    assert np.diff([state.H_mass() for state in states]) == pytest.approx(
        np.diff(brine.enthalpy(T, extrapolate=True))
    )


def test_the_entropy_change_is_heat_divided_by_temperature():
    flasher, zs = prepared(CaCl2=0.25)
    cold, warm = (flasher.flash(T=T, P=P, zs=zs) for T in (259.99, 260.01))
    assert warm.S() - cold.S() == pytest.approx((warm.H() - cold.H()) / 260)


@both_models
def test_boiling(model):
    flasher, zs = prepared(model, NaCl=0.26)
    assert flasher.flash(P=P, VF=0, zs=zs).T - 273.15 == pytest.approx(107.5, abs=0.3)
    flasher, zs = prepared(model, NaCl=0.1)
    bubble, half = (flasher.flash(P=P, VF=VF, zs=zs) for VF in (0, 0.4))
    assert half.T > bubble.T and half.gas.zs == [1, 0]
    assert 0.6 * half.liquid0.zs[1] == pytest.approx(zs[1])
    assert (half.H() - bubble.H()) / 0.4 == pytest.approx(40.66e3, rel=0.02)  # steam tables
    for spec in ({"T": half.T}, {"H": half.H()}, {"S": half.S()}):
        assert flasher.flash(P=P, zs=zs, **spec).VF == pytest.approx(0.4, abs=1e-7)
    assert flasher.flash(T=half.T, VF=0.4, zs=zs).P == pytest.approx(P)
    with pytest.raises(PhaseError, match="past saturation"):
        flasher.flash(P=P, VF=0.9, zs=zs)


def test_plain_water_boils_away():
    flasher, zs = prepared(NaCl=0.0)
    steam = flasher.flash(T=390, P=P, zs=zs)
    assert steam.VF == 1 and flasher.flash(P=P, H=steam.H(), zs=zs).T == pytest.approx(390)


def test_mixing_streams_closes_the_energy_balance():
    flasher, _ = prepared(CaCl2=0.25)
    a = EquilibriumStream(flasher, T=250, P=P, ws=[0.7, 0.3], m=2)
    b = EquilibriumStream(flasher, T=300, P=P, ws=[1, 0], m=1)
    mixed = EquilibriumStream(flasher, energy=a.energy + b.energy, P=P, ns=list(np.add(a.ns, b.ns)))
    brought = 2 * Brine(CaCl2=0.3).enthalpy(250) + Brine().enthalpy(300)
    assert 3 * Brine(CaCl2=0.2).enthalpy(mixed.T) == pytest.approx(brought)


def test_unsupported_or_invalid_flashes_raise():
    flasher, zs = prepared(NaCl=0.05)
    liquid = flasher.flash(T=272, P=P, zs=zs)
    for spec in ({"T": 253}, {"H": liquid.H() - 500}, {"H": -1e6}, {"S": liquid.S() - 5}):
        with pytest.raises(PhaseError):
            flasher.flash(P=P, zs=zs, **spec)
    with pytest.raises(PhaseError):
        EquilibriumStream(flasher, T=253, P=P, zs=zs, m=1)
    with pytest.raises(PhaseError):
        flasher.flash(T=300, P=P, zs=[0.5, 0.5])
    with pytest.raises(OutOfRangeError):
        flasher.flash(T=400, P=1e6, zs=zs)
    for spec, message in (({"T": 300, "V": 2e-5}, "T and V is not supported"), ({"T": 20, "P": P}, "kelvin")):
        with pytest.raises(BrineError, match=message):
            flasher.flash(zs=zs, **spec)
    with pytest.raises(BrineError, match="ethanol is not supported"):
        plugin.flasher(["water", "ethanol"]).flash(P=P, VF=0.2, zs=[0.9, 0.1])
    with pytest.raises(BrineError, match="Did you mean 'pitzer'"):
        plugin.flasher(["water", "NaCl"], model="pizter")


def test_flasher_survives_pickle_and_json():
    flasher, zs = prepared(CaCl2=0.25)
    expected = flasher.flash(T=260, P=P, zs=zs).H()
    for restored in (
        pickle.loads(pickle.dumps(flasher)),
        type(flasher).from_json(json.loads(json.dumps(flasher.as_json()))),
    ):
        assert restored.flash(T=260, P=P, zs=zs).H() == expected


def test_extended_uniquac_warns_where_its_vapour_pressure_is_more_than_5_per_cent_off():
    def deviation(w):
        flasher = plugin.flasher(["water", "CaCl2"], model="extended_uniquac")
        bubble = flasher.flash(T=360.0, VF=0, zs=ws_to_zs([1 - w, w], flasher.constants.MWs))
        return abs(bubble.P / Brine(CaCl2=w).vapor_pressure(360.0) - 1)

    assert deviation(0.30) < 0.05  # a warning would fail the test
    with pytest.warns(BrineWarning, match="model='pitzer'"):
        assert 0.05 < deviation(0.35) < 0.1
