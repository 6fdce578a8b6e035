"""`Brine.equilibrium` and `Brine.saturation`, against PHREEQC, measurements and thermodynamic identities."""

from collections import Counter

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, OutOfRangeError, PhaseError, phase_diagram
from brine_thermo.equilibrium import gibbs
from brine_thermo.equilibrium.system import system_of
from brine_thermo.solutes import canonical

CHLORIDES = ["NaCl", "KCl", "CaCl2", "MgCl2"]
OTHERS = ["LiCl", "ethanol", "glycerol", "propylene_glycol", "sucrose"]
SEAWATER = Brine(sea_salt=0.03516504)


def random_brines(count, names, seed=0, total=0.35):
    random = np.random.default_rng(seed)
    for _ in range(count):
        chosen = random.choice(names, random.integers(1, 4), replace=False).tolist()
        yield Brine(dict(zip(chosen, random.dirichlet(np.ones(len(chosen))) * random.uniform(0.01, total))))


def moles_of_species(w):
    found = Counter()
    for name, fraction in w.items():
        for species, count in canonical(name).species.items():
            found[species] += count * fraction / canonical(name).molar_mass
    return found


@pytest.mark.parametrize(
    ("w", "T"),
    [
        ({"NaCl": 0.05}, 263.15),
        ({"NaCl": 0.28}, 278.15),
        ({"NaCl": 0.28}, 268.15),  # the halite of the row above has dissolved again
        ({"KCl": 0.24}, 273.15),
        ({"MgCl2": 0.25}, 243.15),
        ({"NaCl": 0.1, "CaCl2": 0.15}, 243.15),
        ({"NaCl": 0.05, "KCl": 0.03, "CaCl2": 0.05, "MgCl2": 0.03}, 240.15),
    ],
)
def test_the_amounts_agree_with_phreeqc(w, T):
    pytest.importorskip("phreeqc")
    from tools.peers import phreeqc_solids

    found = Brine(w).equilibrium(T).solids
    for database, tolerance in (("ColdChem.dat", 0.004), ("frezchem.dat", 0.04)):
        theirs = {name: kg for name, kg in phreeqc_solids(database, T, w).items() if kg}
        assert found == pytest.approx(theirs, abs=tolerance)


def test_below_a_eutectic_the_amounts_follow_from_the_formula():
    state = Brine(NaCl=0.1).equilibrium(243.15)
    hydrate = 0.1 * (58.443 + 2 * 18.015) / 58.443
    assert state.solids == pytest.approx({"ice": 1 - hydrate, "NaCl.2H2O": hydrate}, rel=1e-4)
    assert state.liquid is None and state.liquid_fraction == 0
    assert state.rho == pytest.approx(1 / ((1 - hydrate) / 920.5 + hydrate / 1630), rel=0.002)


def test_a_brine_can_solidify_without_ice():
    assert list(Brine(MgCl2=0.33).equilibrium(250.0).solids) == ["MgCl2.12H2O", "MgCl2.8H2O"]
    assert list(Brine(NaCl=0.7).equilibrium(230.0).solids) == ["NaCl", "NaCl.2H2O"]


@pytest.mark.parametrize(
    ("salt", "heat", "tolerance"), [("NaCl", 237e3, 0.03), ("KCl", 298e3, 0.03), ("CaCl2", 142e3, 0.05)]
)
def test_latent_heat_of_a_eutectic(salt, heat, tolerance):
    """The values are the mean of those from the slopes of ColdChem's and frezchem's solubility curves."""
    T, _, w = phase_diagram(salt).invariants.iloc[0]
    cold, warm = (Brine({salt: w}).equilibrium(T + step) for step in (-1e-6, 1e-6))
    assert warm.enthalpy - cold.enthalpy == pytest.approx(heat, rel=tolerance)
    assert T * (warm.entropy - cold.entropy) == pytest.approx(warm.enthalpy - cold.enthalpy, rel=0.02)
    half = Brine({salt: w}).equilibrium(enthalpy=(warm.enthalpy + cold.enthalpy) / 2)
    assert (half.T, half.liquid_fraction) == pytest.approx((T, 0.5), abs=1e-5)


def test_pure_water_melts_on_a_plateau():
    state = Brine().equilibrium(enthalpy=-333.6e3 / 4)
    assert (state.T, state.solids["ice"]) == pytest.approx((273.15, 0.25), abs=1e-4)
    assert Brine().equilibrium(273.15).solids == {}


def test_seawater_drops_its_salts_where_they_were_measured():
    T = np.arange(272.0, 243.0, -0.05)
    state = SEAWATER.equilibrium(T)
    first = {name: T[kg > 0][0] - 273.15 for name, kg in state.solids.items()}
    assert first["Na2SO4.10H2O"] == pytest.approx(-6.38, abs=0.4)  # Butler and others (2016)
    assert first["NaCl.2H2O"] == pytest.approx(-22.9, abs=0.4)
    cold = SEAWATER.equilibrium(252.55)
    left = cold.liquid_fraction * cold.liquid.composition["sea_salt"] / 0.03516504
    assert left == pytest.approx(1 - 0.92, abs=0.01)  # the share of the sulfate, from the same paper
    assert "CaSO4.2H2O" in SEAWATER.equilibrium(243.15).solids


def test_a_trace_of_sulfate_does_not_stop_a_property_call():
    brine = Brine(NaCl=0.15, sea_salt=0.035)
    assert list(brine.equilibrium(260.0).solids) == ["Na2SO4.10H2O"]
    assert brine.density(260.0) == pytest.approx(brine.equilibrium(260.0).rho, rel=1e-3)


@pytest.mark.parametrize("names", [CHLORIDES, CHLORIDES + OTHERS, ["NaCl", "CaCl2", "sea_salt"]])
def test_random_mixtures_conserve_mass_and_leave_nothing_supersaturated(names):
    answered, random = 0, np.random.default_rng(1)
    for brine in random_brines(120, names, total=0.25):
        T = random.uniform(241.0, 290.0)
        try:
            state = brine.equilibrium(T)
        except OutOfRangeError:
            continue
        answered += 1
        assert sum(state.solids.values()) + state.liquid_fraction == pytest.approx(1, abs=1e-9)
        liquid = dict(state.liquid.composition) if state.liquid else {}
        found = moles_of_species({name: w * state.liquid_fraction for name, w in liquid.items()})
        system = system_of(tuple(map(canonical, brine.composition)))
        for solid, mass in zip(system.crystals, system.solid_masses[1:]):
            found.update({x: n * state.solids.get(solid.name, 0) / mass for x, n in solid.species.items()})
        if "CaSO4.2H2O" in state.solids and not liquid.get("CaCl2"):
            continue  # the liquid is the nearest brine of our solutes
        for species, moles in moles_of_species(brine.composition).items():
            assert found[species] == pytest.approx(moles, abs=1e-9)
        for name, ratio in state.liquid.saturation(T).items() if state.liquid else ():
            assert ratio < 1e-7 and (name not in state.solids or ratio > -1e-7)
    assert answered > 100


def test_enthalpy_and_entropy_rise_with_temperature_and_enthalpy_inverts():
    T, answered = np.linspace(226.0, 330.0, 60), 0
    for brine in random_brines(30, CHLORIDES + OTHERS[:2], seed=2, total=0.3):
        try:
            state = brine.equilibrium(T[T < 320] if "LiCl" in brine.composition else T)
        except OutOfRangeError:
            continue
        answered += 1
        assert (np.diff(state.enthalpy) > 0).all() and (np.diff(state.entropy) > 0).all()
        assert brine.equilibrium(enthalpy=state.enthalpy).T == pytest.approx(state.T, abs=1e-6)
        between = (state.enthalpy[1:] + state.enthalpy[:-1]) / 2
        assert brine.equilibrium(enthalpy=between).enthalpy == pytest.approx(between, abs=0.01)
    assert answered > 22


@pytest.mark.parametrize("method", [None, "extended_uniquac"])
def test_it_joins_the_liquid_and_the_slurry(method):
    brine = Brine(NaCl=0.06, CaCl2=0.03)
    liquid = brine.equilibrium(280.0, method=method)
    assert liquid.solids == {} and dict(liquid.liquid.composition) == pytest.approx(dict(brine.composition))
    assert (liquid.enthalpy, liquid.entropy, liquid.rho) == pytest.approx(
        (brine.enthalpy(280.0), brine.entropy(280.0), brine.density(280.0)), rel=1e-12
    )
    slurry = (brine.using(freezing_point=method) if method else brine).slurry(262.0)
    state = brine.equilibrium(262.0, method=method)
    assert (state.solids["ice"], state.enthalpy, state.rho) == pytest.approx(
        (slurry.ice_fraction, slurry.enthalpy, slurry.rho), rel=1e-8
    )


def test_an_array_gives_the_states_of_its_elements():
    w, T = np.array([[0.0], [0.1], [0.28]]), np.array([240.0, 262.0, 290.0])
    state = Brine(NaCl=w).equilibrium(T)
    for i, j in np.ndindex(3, 3):
        one = Brine(NaCl=w[i, 0]).equilibrium(T[j])
        assert {name: kg[i, j] for name, kg in state.solids.items() if kg[i, j]} == pytest.approx(one.solids)
        assert state.enthalpy[i, j] == pytest.approx(one.enthalpy)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Brine(glucose=0.3).equilibrium(250.0), "more concentrated than the model's range"),
        (lambda: Brine(glycerol=0.3).equilibrium(225.0), "colder glycerol can crystallise"),
        (lambda: Brine(CaCl2=0.6).equilibrium(280.0), "A solid that we do not know"),
        (lambda: Brine(NaCl=0.1).equilibrium(245.0, method="extended_uniquac"), "gives only ice"),
        (lambda: Brine(NaCl=0.1).equilibrium(251.9, method="pitzer"), "gives only ice"),
        (lambda: Brine(ethanol=0.4).equilibrium(365.0), "would boil"),
        (lambda: Brine(NaCl=0.1).equilibrium(enthalpy=2e6), "may boil"),
        (lambda: Brine(NaCl=0.1).equilibrium(enthalpy=-2e6), "colder than 200 K"),
        (lambda: Brine(NaCl=0.1).equilibrium([260.0, 390.0]), r"may boil.*element \[1\]"),
        (lambda: SEAWATER.equilibrium(235.0), "sulfate"),
    ],
)
def test_a_state_beyond_the_model_is_an_error(call, message):
    with pytest.raises(OutOfRangeError, match=message):
        call()


def test_a_search_that_does_not_converge_is_an_error(monkeypatch):
    monkeypatch.setattr(gibbs, "_MOST_STEPS", 2)
    with pytest.raises(OutOfRangeError, match="did not converge"):
        Brine(NaCl=0.1, CaCl2=0.15).equilibrium(243.15)


def test_it_needs_one_of_temperature_and_enthalpy():
    for arguments in ({}, {"T": 260.0, "enthalpy": 0.0}):
        with pytest.raises(BrineError, match="either T or enthalpy"):
            Brine(NaCl=0.1).equilibrium(**arguments)


def test_saturation_is_zero_at_the_first_solid_and_smooth_through_it():
    for brine in (Brine(NaCl=0.1), Brine(NaCl=0.25), Brine(KCl=0.24), Brine(NaCl=0.1, CaCl2=0.15)):
        first = brine.crystallization()
        assert brine.saturation(first.T)[first.solid] == pytest.approx(0, abs=1e-7)
        with pytest.raises(PhaseError, match="equilibrium"):
            brine.density(first.T - 10)
        for ratios in brine.saturation(np.linspace(225.0, 370.0, 2000)).values():
            assert abs(np.diff(ratios, 2)).max() < 1e-4


def test_hydrohalite_with_calcium_chloride_lies_between_the_two_databases():
    assert 248.1 < Brine(NaCl=0.1, CaCl2=0.15).crystallization().T < 249.4


@pytest.mark.parametrize(
    ("w", "T"),
    [
        ({"NaCl": 0.071, "KCl": 0.075, "CaCl2": 0.005, "MgCl2": 0.236}, 289.6),
        ({"NaCl": 0.021, "KCl": 0.229, "CaCl2": 0.004, "MgCl2": 0.229}, 295.5),
        ({"NaCl": 0.105, "KCl": 0.086, "CaCl2": 0.152, "MgCl2": 0.111}, 267.6),
    ],
)
def test_carnallite_beside_two_salts_takes_its_magnesium_from_the_liquid(w, T):
    state = Brine(w).equilibrium(T)
    assert set(state.solids) == {"NaCl", "KCl", "KMgCl3.6H2O"}
    in_liquid = state.liquid_fraction * state.liquid.composition["MgCl2"]
    assert in_liquid + state.solids["KMgCl3.6H2O"] * 95.21 / 277.85 == pytest.approx(w["MgCl2"], abs=1e-5)
