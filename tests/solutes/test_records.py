"""The records, general ions, which solutes mix, and every coolant against its peers."""

import copy
import pickle
from itertools import combinations, permutations

import numpy as np
import pytest
import thermo
from CoolProp.CoolProp import PropsSI

from brine_thermo import Brine, BrineError, OutOfRangeError, PhaseError, compare, numerics, plugin
from brine_thermo.activity.recommended import MODEL
from brine_thermo.correlations.ranges import share_of_range
from brine_thermo.equilibrium import liquidus
from brine_thermo.solutes import (
    Solute,
    built_in,
    canonical,
    compatibility,
    dissociate,
    molalities,
    registry,
    scaled,
)
from brine_thermo.water import M_WATER

COLD = [solute for solute in built_in() if solute.limits.T[0] < 273]
MIXED = [pair for pair in combinations(COLD, 2) if not compatibility.mixing_problem(*pair)]
KEYS = {"density": "D", "viscosity": "V", "heat_capacity": "C", "thermal_conductivity": "L"}
every_solute = pytest.mark.parametrize("solute", COLD, ids=str)


def test_no_name_means_two_solutes():
    spellings = [
        {registry.name_key(name) for name in (s.name, s.CAS, *s.aliases) if name} for s in built_in()
    ]
    assert sum(map(len, spellings)) == len(set().union(*spellings))
    names = ("MEG", "PG", "glycerine", "seawater", "MeOH", "potassium carbonate", "KAc")
    assert [canonical(name).name[:6] for name in names] == [
        "ethyle",
        "propyl",
        "glycer",
        "sea_sa",
        "methan",
        "K2CO3",
        "potass",
    ]
    with pytest.raises(BrineError, match="'ethylene_glycol' or 'propylene_glycol'"):
        Brine(glycol=0.3)


@every_solute
def test_a_record_agrees_with_thermos_database_and_names_its_sources(solute):
    if solute.CAS:
        assert solute.molar_mass == pytest.approx(thermo.MW(solute.CAS) / 1000, rel=1e-4)
    assert all(solute.properties[name].sources for name in solute.properties)
    assert solute.name in Brine({solute: 0.05}).methods("viscosity")[0].source
    assert pickle.loads(pickle.dumps(solute)) is solute


def test_the_ions_of_sea_salt_weigh_what_it_does():
    grams = {"Na+": 22.990, "K+": 39.098, "Mg2+": 24.305, "Ca2+": 40.078, "Cl-": 35.453, "SO42-": 96.06}
    sea = canonical("sea_salt")
    assert sum(grams[ion] * n for ion, n in sea.species.items()) == pytest.approx(
        1000 * sea.molar_mass, rel=0.004
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data.pop("molar_mass"), "lacks 'molar_mass'"),
        (lambda data: data["properties"].pop("viscosity"), "lacks 'viscosity'"),
        (lambda data: data["ions"]["Cl-"].update(count=2), "charges"),
        (lambda data: data["properties"]["density"]["coefficients"][0].pop(), "not valid"),
        (lambda data: data["range"].update(T=[300, 250]), "range"),
    ],
)
def test_a_faulty_record_is_refused_by_name(spoil, message):
    spoil(data := copy.deepcopy(canonical("NaCl").data))
    with pytest.raises(BrineError, match=f"record of NaCl .*{message}|{message}"):
        Solute(data, built_in=True)


def test_ions_are_shared_and_their_order_is_nothing():
    formate, acetate = canonical("potassium formate"), canonical("potassium acetate")
    assert dissociate({formate: 1.0, acetate: 2.0}) == {"K+": 3.0, "HCOO-": 1.0, "CH3COO-": 2.0}
    m = {canonical("CaCl2"): 1.0, canonical("sea_salt"): 0.5, canonical("NaCl"): 1e-3}
    (water, ions), *others = (MODEL.evaluate(270.0, dict(order)) for order in permutations(m.items()))
    assert all(other == (pytest.approx(water), pytest.approx(ions)) for other in others)
    assert Brine(potassium_formate=0.3).crystallization().solid == "ice"


@pytest.mark.parametrize(
    ("w", "message"),
    [
        ({"K2CO3": 0.1, "CaCl2": 0.1}, "K2CO3 reacts with the Ca2\\+ of CaCl2: calcium carbonate"),
        ({"K2CO3": 0.1, "seawater": 0.03}, "reacts"),
        ({"potassium_formate": 0.1, "NaCl": 0.1}, "no basis"),
        ({"potassium_acetate": [0.1, 0.1], "glycerol": [0.0, 0.1]}, "no basis .*index 1"),
    ],
)
def test_pairs_without_a_basis_are_refused(w, message):
    with pytest.raises(BrineError, match=message):
        Brine(w)


def test_solutes_that_do_not_mix_may_take_turns_along_an_array():
    found = Brine(K2CO3=[0.2, 0.0], CaCl2=[0.0, 0.2])
    assert found.freezing_point() == pytest.approx(
        [Brine(K2CO3=0.2).freezing_point(), Brine(CaCl2=0.2).freezing_point()]
    )
    assert found.viscosity(270) == pytest.approx(
        [Brine(K2CO3=0.2).viscosity(270), Brine(CaCl2=0.2).viscosity(270)]
    )


def test_the_baths_that_plants_use_mix():
    names = {frozenset(map(str, pair)) for pair in MIXED}
    neutral = [solute.name for solute in COLD if not solute.charges]
    wanted = [
        *combinations(neutral, 2),
        *((a, b) for a in neutral for b in ("NaCl", "KCl", "CaCl2", "MgCl2", "LiCl")),
    ]
    assert {frozenset(pair) for pair in [*wanted, ("potassium_formate", "potassium_acetate")]} <= names
    well = Brine(sea_salt=0.028, NaCl=0.2)
    assert well.freezing_point() == pytest.approx(Brine(NaCl=0.226).freezing_point(), abs=0.4)
    assert well.at(255.0) == pytest.approx(Brine(NaCl=0.228).at(255.0), rel=0.04)
    assert Brine(sea_salt=0.028, CaCl2=0.22).freezing_point() < Brine(CaCl2=0.22).freezing_point() - 2


@pytest.mark.parametrize("pair", MIXED, ids=lambda pair: "+".join(map(str, pair)))
def test_every_allowed_pair_is_sound(pair):
    equal = {solute: solute.equal_strength for solute in pair}
    for share in (0.3, 0.6):
        w = scaled(equal, share / share_of_range(equal))
        brine, T = Brine(w), np.linspace(max(liquidus.first_solid(w)[0], 223.15), 373.15, 30)
        T = T[(T >= max(each.limits.T[0] for each in pair)) & (T <= min(each.limits.T[1] for each in pair))]
        state = brine.at(T)
        assert (np.diff(state.mu) < 0).all() and (brine.water_activity(T) < 1).all()
        assert ((state.rho > 850) & (state.Cp > 2000) & (state.Cp < 4500) & (state.k > 0.25)).all()
    m = molalities(w)
    up, down = (MODEL.ln_activities(280.0, m | {pair[0]: m[pair[0]] + step}) for step in (1e-5, -1e-5))
    amounts = {"water": 1 / M_WATER} | {solute.name: amount for solute, amount in m.items()}
    assert sum(n * (up[k] - down[k]) / 2e-5 for k, n in amounts.items()) == pytest.approx(
        0, abs=1e-6
    )  # Gibbs–Duhem


@pytest.mark.parametrize("other", ["glycerol", "sucrose", "ethylene_glycol"])
def test_depressions_add_at_equal_molality(other):
    alone = Brine(NaCl=0.08 / 0.75).freezing_point() + Brine({other: 0.25 / 0.92}).freezing_point()
    assert Brine({"NaCl": 0.08, other: 0.25}).freezing_point() == pytest.approx(alone - 273.15, abs=0.3)


@pytest.mark.parametrize("solute", [solute for solute in COLD if "coolprop" in solute.data], ids=str)
def test_coolprop_lies_close_and_within_the_band(solute):
    off, inside = {name: [] for name in KEYS}, []
    for w in np.linspace(0.25, 0.95, 5) * min(
        solute.w_max, {"NaCl": 0.23, "CaCl2": 0.3, "MgCl2": 0.2}.get(solute.name, 0.6)
    ):
        brine, fluid = Brine({solute: w}), f"INCOMP::{solute.data['coolprop'][0]}[{w}]"
        T = np.linspace(
            max(liquidus.first_solid({solute: w})[0] + 3, 274 if solute.name == "sea_salt" else 225), 293, 6
        )
        for name, key in KEYS.items():
            error = abs(getattr(brine, name)(T) / PropsSI(key, "T", T, "P", 2e5, fluid) - 1)
            off[name].extend(error)
            inside.extend(error <= brine.uncertainty(name, T))
    for name, mean in {
        "density": 0.003,
        "viscosity": 0.07,
        "heat_capacity": 0.03,
        "thermal_conductivity": 0.01,
    }.items():
        assert np.mean(off[name]) < mean, name
    assert np.mean(inside) > 0.9


@pytest.mark.parametrize(
    ("w", "fluid"),
    [({"MEG": 0.4}, "MEG"), ({"PG": 0.45}, "MPG"), ({"glycerol": 0.5}, "MGL"), ({"methanol": 0.3}, "MMA"),
     ({"potassium formate": 0.36}, "MKF"), ({"potassium acetate": 0.3}, "MKA"), ({"K2CO3": 0.3}, "MKC"),
     ({"LiCl": 0.15}, "MLI")],
)  # fmt: skip
def test_freezing_points_against_melinder(w, fluid):
    peer = PropsSI("T_freeze", "T", 290, "P", 1e5, f"INCOMP::{fluid}[{sum(w.values())}]")
    assert Brine(w).freezing_point() == pytest.approx(peer, abs=0.8)
    assert f"CoolProp: {fluid}" in compare.evaluate("freezing_point", Brine(w)).method.tolist()


def test_textbook_values():
    sea = Brine(seawater=0.03516504)  # TEOS-10 at standard salinity
    assert sea.freezing_point() - 273.15 == pytest.approx(-1.919, abs=0.02)
    assert sea.density(298.15) == pytest.approx(1023.34, abs=0.1)
    assert sea.activity(298.15).osmotic_coefficient == pytest.approx(0.903, abs=0.004)
    assert Brine(PG=0.4).viscosity(258.15) == pytest.approx(0.031, rel=0.1)
    assert Brine(LiCl=0.04067).activity(298.15).mean_gamma["LiCl"] == pytest.approx(
        0.775, abs=0.01
    )  # 1 mol/kg
    # Methanol's vapour counts: Raoult's law alone would give 19.8 kPa, and water's share is under 10.
    assert Brine(methanol=0.306).vapor_pressure(323.15) == pytest.approx(27.5e3, rel=0.06)


@every_solute
def test_each_solute_has_all_that_a_solute_has_and_keeps_its_range(solute):
    brine, top = Brine({solute: 0.3 * solute.w_max}), solute.limits.T[1]
    T = brine.freezing_point()
    assert 0 < brine.slurry(T - 0.5).ice_fraction < 0.5 and brine.vapor_pressure(top) > 0
    assert brine.enthalpy(top) > brine.enthalpy(T)
    with pytest.raises(PhaseError):
        brine.at(T - 1)
    for call in (lambda: brine.at(top + 12), lambda: Brine({solute: solute.w_max + 0.01}).at(top)):
        with pytest.raises(OutOfRangeError):
            call()
    package = plugin.property_package(["water", solute.name])[1]
    w = brine.composition[solute.name]
    assert package.ViscosityLiquidMixture(280.0, 1e5, ws=[1 - w, w]) == brine.viscosity(280.0)


@every_solute
def test_bands_are_smooth(solute):
    w = np.linspace(0.05, 0.6, 300) * solute.w_max
    across = [Brine({solute: w[:200]}).uncertainty("freezing_point")]
    for name in (*KEYS, "water_activity"):
        brine = Brine({solute: w[-1]})
        across.append(Brine({solute: w}).uncertainty(name, 320.0))
        across.append(brine.uncertainty(name, np.linspace(max(brine.crystallization().T, 223.15), 323, 400)))
    assert all(abs(np.diff(np.log(band))).max() < 0.08 for band in across)


def test_bands_tell_of_disputes():
    assert Brine(CaCl2=[0.25, 0.30]).uncertainty("freezing_point") == pytest.approx([2, 3], abs=0.3)
    for brine, name, T, fluid in ((Brine(ethanol=0.6), "heat_capacity", 233.15, "MEA[0.6]"),
                                  (Brine(MgCl2=0.2), "viscosity", 248.15, "MMG[0.2]")):  # fmt: skip
        peer = PropsSI(KEYS[name], "T", T, "P", 1e5, f"INCOMP::{fluid}")
        assert 0.1 < abs(peer / getattr(brine, name)(T) - 1) < brine.uncertainty(name, T)


def test_a_search_that_cannot_end_gives_no_number():
    assert numerics.solve(lambda x: x**15 - 1e-15, 0.0, 50.0, 1e-12) == pytest.approx(0.1)
    assert np.isnan(numerics.solve(lambda x: x - 0.5 if abs(x - 0.5) > 0.2 else float("nan"), 0.0, 1.0))


@pytest.mark.parametrize(
    "w", [{"NaCl": 0.1, "CaCl2": 0.15}, {"NaCl": 0.08, "MgCl2": 0.12}, {"CaCl2": 0.2, "sucrose": 0.2}]
)
@pytest.mark.parametrize("T", [255.0, 370.0])
def test_a_pairs_own_term_does_not_run_away_from_room_temperature(w, T):
    def over_additive_volumes(T):
        total = sum(w.values())
        alone = {name: Brine({name: total}).density(T, metastable=True, extrapolate=True) for name in w}
        return Brine(w).density(T) * sum(w[name] / total / alone[name] for name in w)

    assert over_additive_volumes(T) == pytest.approx(over_additive_volumes(298.15), abs=0.004)
