"""The flasher with solids."""

import json
import pickle
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from chemicals import ws_to_zs
from thermo import EquilibriumStream

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, plugin
from tests.plugin.test_every_number import INDEPENDENT, numbers, of_pure_components

P = 101325.0


@cache
def flasher(*solutes, model="pitzer"):
    return plugin.flasher(["water", *solutes], model, solids=True)


def flash(w, model="pitzer", **specs):
    own = flasher(*w, model=model)
    return own.flash(zs=ws_to_zs([1 - sum(w.values()), *w.values()], own.constants.MWs), **specs)


def shares(state):
    names = [getattr(phase, "name", None) if phase.is_solid else phase.force_phase for phase in state.phases]
    return dict(zip(names, state.betas_mass))


SALT, MIXED = {"NaCl": 0.1}, {"NaCl": 0.1, "KCl": 0.05}


@pytest.mark.parametrize(
    ("w", "model", "T"),
    [
        (SALT, "pitzer", 263.15),
        (SALT, "pitzer", 243.15),
        ({"NaCl": 0.3}, "pitzer", 300.0),
        ({"NaCl": 0.1, "CaCl2": 0.15}, "pitzer", 243.15),
        ({"KCl": 0.08, "MgCl2": 0.27}, "pitzer", 280.0),
        ({"sea_salt": 0.035}, "pitzer", 270.0),
        ({"NaCl": 0.1, "ethanol": 0.05}, "extended_uniquac", 258.0),
    ],
)
def test_a_flash_is_the_equilibrium_and_inverts(w, model, T):
    state, warm = flash(w, model, T=T, P=P), flash(w, model, T=T + 25, P=P)
    method = None if model == "pitzer" else model
    right, right_warm = (Brine(w).equilibrium(each, method=method) for each in (T, T + 25))
    assert shares(state) == pytest.approx(
        right.solids | ({"l": right.liquid_fraction} if right.liquid else {})
    )
    assert warm.H_mass() - state.H_mass() == pytest.approx(right_warm.enthalpy - right.enthalpy, rel=1e-6)
    assert warm.S_mass() - state.S_mass() == pytest.approx(right_warm.entropy - right.entropy, rel=1e-5)
    assert state.rho_mass() == pytest.approx(right.rho, rel=1e-6)
    assert np.dot(state.betas, [phase.zs for phase in state.phases]) == pytest.approx(state.zs, abs=1e-10)
    for spec in "HS":
        assert flash(w, model, P=P, **{spec: getattr(state, spec)()}).T == pytest.approx(T, abs=1e-5)


def test_a_eutectic_plateau_at_a_pressure():
    cold, warm = (flash(MIXED, T=T, P=5e5) for T in (249.0, 251.0))
    for spec in "HS":
        target = 0.7 * getattr(cold, spec)() + 0.3 * getattr(warm, spec)()
        state = flash(MIXED, P=5e5, **{spec: target})
        assert state.phase == "LSSS" and state.T == pytest.approx(250.25, abs=0.3)  # measured: -22.9 °C
        assert getattr(state, spec)() == pytest.approx(target, abs=1e-4)


def test_boiling_goes_past_saturation_and_on_to_dry_salt():
    saturated = flash(SALT, P=P, VF=0.9)
    assert saturated.phase == "VLS" and saturated.T == pytest.approx(381.85, abs=0.3)  # handbook: 108.7 °C
    assert saturated.liquid0.ws()[1] == pytest.approx(0.285, abs=0.004)
    dry = flash(MIXED, P=P, T=395.0)
    assert shares(dry) == pytest.approx({"g": 0.85, "NaCl": 0.1, "KCl": 0.05})
    assert flash(SALT, P=P, H=saturated.H()).VF == pytest.approx(0.9)
    assert flash(SALT, T=saturated.T, VF=0.9).P == pytest.approx(P)
    dry = flash(SALT, P=P, T=400.0)
    assert flash(SALT, P=P, S=dry.S()).T == pytest.approx(400.0)


def test_a_vacuum_makes_ice():
    feed = flash(SALT, T=273.15, P=P)
    state = flash(SALT, P=259.9, H=feed.H())
    assert state.phase == "VLS" and state.T == pytest.approx(263.15, abs=0.05)  # the vapour pressure of ice
    assert flash(SALT, T=243.15, VF=0.1).P == pytest.approx(38.0, rel=0.01)


@pytest.mark.parametrize(("T", "pressure"), [(260.0, 150.0), (250.0, 70.0)])
def test_vapour_over_a_dry_hydrate(T, pressure):
    state = flash(SALT, T=T, P=pressure)
    assert list(shares(state)) == ["g", "NaCl.2H2O"]
    assert flash(SALT, H=state.H(), P=pressure).T == pytest.approx(T, abs=1e-4)


def test_a_stream_gives_flows_by_phase_and_closes_its_energy_balance():
    feed = EquilibriumStream(flasher("NaCl"), ws=[0.95, 0.05], m=2.0, T=278.15, P=P)
    cold = EquilibriumStream(flasher("NaCl"), ws=[0.95, 0.05], m=2.0, energy=feed.energy - 240e3, P=P)
    assert (cold.T - 273.15, cold.solid0.m / 2) == pytest.approx((-4.20, 0.257), abs=0.005)
    assert cold.liquid0.m + cold.solid_bulk.m == pytest.approx(2) and cold.solid0.name == "ice"
    assert cold.liquid0.energy + cold.solid0.energy == pytest.approx(feed.energy - 240e3, abs=1e-2)
    assert cold.solid_bulk.beta_mass == pytest.approx(0.257, abs=0.001)


def test_without_solids_the_error_gives_the_true_state_and_names_the_option():
    liquid = plugin.flasher(["water", "NaCl"])
    feed = EquilibriumStream(liquid, ws=[0.95, 0.05], m=1.0, T=278.15, P=P)
    with pytest.raises(PhaseError, match=r"-4\.20 °C\), with 25\.7 % ice.*solids=True"):
        liquid.flash(zs=feed.zs, P=P, H_mass=feed.H_mass() - 120e3)
    for specs in ({"T": 250.0}, {"VF": 0.95}):
        with pytest.raises(PhaseError, match="solids=True"):
            liquid.flash(zs=feed.zs, P=P, **specs)


@pytest.mark.parametrize("T", [262.0, 243.0])
def test_every_number_of_a_result_with_solids(T):
    state, brine = flash(SALT, T=T, P=P), Brine(SALT)
    whole, M = brine.equilibrium(T), state.MW() / 1000
    frozen = [[phase.to_TP_zs(T + step, P, phase.zs).H() for phase in state.phases] for step in (0.01, -0.01)]
    Cp, V = np.dot(state.betas, np.subtract(*frozen)) / 0.02, M / whole.rho
    H, S = state.H(), state.S()
    molar = {"H": H, "S": S, "U": H - P * V, "G": H - T * S, "A": H - P * V - T * S, "Cp": Cp, "V": V}
    molar["Cp_dep"] = Cp - state.Cp_ideal_gas()
    right = molar | {f"{name}_mass": x / M for name, x in molar.items()}
    slopes = {"dG_dP": V, "dG_dT": -S, "dA_dT": -S}
    slopes |= {name + ("_T" if name[-1] == "P" else "_P"): x for name, x in slopes.items()}
    right |= slopes | {name.replace("_", "_mass_", 1): x / M for name, x in slopes.items()}
    SG, rho = brine.density(288.70556) / Brine().density(288.70556), brine.density(298.15)
    right |= {
        "rho": 1 / V,
        "rho_mass": whole.rho,
        "V_iter": V,
        "H_calc": H,
        "SG": SG,
        "API": 141.5 / SG - 131.5,
    }
    right |= {"Z": P * V / 8.314463 / T, "V_dep": V - 8.314463 * T / P}
    right |= {"V_liquid_ref": M / rho, "rho_mass_liquid_ref": rho}
    if whole.liquid:
        slurry = brine.slurry(T)
        nu, alpha = slurry.mu / whole.rho, slurry.k * V / Cp
        right |= {"mu": slurry.mu, "k": slurry.k, "nu": nu, "kinematic_viscosity": nu, "Prandtl": nu / alpha}
        right |= {"alpha": alpha, "thermal_diffusivity": alpha}
    else:  # nothing melts, so the slopes are those of two flashes
        up, down = (flash(SALT, T=T + step, P=P) for step in (0.01, -0.01))
        beta = (up.V() - down.V()) / 0.02 / V
        slopes = {"dH_dT": Cp, "dS_dT": Cp / T, "dU_dT": Cp, "dH_dP": V * (1 - T * beta), "dS_dP": -V * beta}
        slopes |= {name + ("_T" if name[-1] == "P" else "_P"): x for name, x in slopes.items()}
        right |= slopes | {name.replace("_", "_mass_", 1): x / M for name, x in slopes.items()}
        right |= {"isobaric_expansion": beta, "Joule_Thomson": V * (T * beta - 1) / Cp}
    found = dict(numbers(state))
    for name, value in found.items():
        if name in right:
            assert value == pytest.approx(right[name], rel=2e-4), name
        else:
            assert INDEPENDENT.fullmatch(name) or of_pure_components(name, value, state) or "ref" in name, (
                name
            )
    assert len(found.keys() & right.keys()) > 30 and ("mu" in found) == bool(whole.liquid)


def test_what_is_absent_or_warned_of():
    slurry, with_salt = flash(SALT, T=262.0, P=P), flash({"NaCl": 0.3}, T=300.0, P=P)
    assert slurry.sigma() is with_salt.mu() is with_salt.k() is None
    assert with_salt.SG() == pytest.approx(Brine(NaCl=0.3).equilibrium(288.7056).rho / 999.0, rel=1e-3)
    with pytest.warns(BrineWarning, match="leaves out melting"):
        slurry.isobaric_expansion()
    with pytest.warns(BrineWarning, match="melting point"):
        flash(SALT, T=262.0, P=5e6)
    with pytest.raises(BrineError, match="no liquid volume"):
        with_salt.solid0.SG()


@pytest.mark.parametrize(
    ("w", "model", "specs", "message"),
    [
        (SALT, "extended_uniquac", {"T": 245.0}, "gives only ice"),
        (SALT, "pitzer", {"VF": 1.0}, "Only water evaporates"),
        (SALT, "pitzer", {"H": -1e6}, "colder than"),
        (SALT, "pitzer", {"H": 1e6}, "no state with vapour"),
        ({"CaCl2": 0.2}, "pitzer", {"VF": 0.9}, "more concentrated|no state with vapour"),
        ({"sea_salt": 0.035}, "pitzer", {"T": 258.0}, "more concentrated"),
    ],
)
def test_a_state_beyond_the_model_is_an_error(w, model, specs, message):
    with pytest.raises(OutOfRangeError, match=message):
        flash(w, model, P=P, **specs)


@pytest.mark.parametrize("kind", ["pickle", "json"])
def test_results_open_in_a_fresh_process(kind, root, tmp_path):
    stream = EquilibriumStream(flasher("NaCl"), ws=[0.9, 0.1], m=2.0, T=262.0, P=P)
    steam = flasher("NaCl").flash(zs=[1.0, 0.0], T=400.0, P=P)
    results = [steam, flash(MIXED, T=243.0, P=P), flash(SALT, T=390.0, P=P), stream]
    code = """
import json, pickle, sys
data = open(sys.argv[1], "rb").read()
if sys.argv[2] == "json":
    from brine_thermo import plugin
    from thermo import EquilibriumState
    results = [EquilibriumState.from_json(each) for each in json.loads(data)]
else:
    results = pickle.loads(data)
again = [each.flasher.flash(zs=each.zs, T=each.T, P=each.P) for each in results]
print(json.dumps([[x.H(), y.H(), [solid.name for solid in x.solids]] for x, y in zip(results, again)]))
assert results[-1].solid0.m > 0 and results[-1].mu() > 0"""
    data = pickle.dumps(results) if kind == "pickle" else json.dumps([x.as_json() for x in results]).encode()
    (tmp_path / "stored").write_bytes(data)
    found = json.loads(
        subprocess.check_output([sys.executable, "-c", code, tmp_path / "stored", kind], cwd=root)
    )
    assert found == [[x.H(), x.H(), [solid.name for solid in x.solids]] for x in results]
