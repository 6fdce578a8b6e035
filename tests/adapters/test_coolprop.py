"""Our `PropsSI`, compared with CoolProp's."""

import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI as theirs
from hypothesis import given
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, PhaseError, fitting
from brine_thermo.adapters.coolprop import PropsSI
from brine_thermo.adapters.coolprop.names import codes

MCA = "INCOMP::MCA[0.25]"
#: The allowed median deviation from CoolProp: first for its Melinder and seawater fits, and then for its VDI
#: and ASHRAE fits, which also differ from Melinder's. A wrong solute, basis or reference state exceeds both.
APART = {
    "D": (0.003, 0.005),
    "C": (0.02, 0.02),
    "L": (0.005, 0.06),
    "V": (0.06, 0.08),
    "Prandtl": (0.06, 0.12),
}
APART |= dict.fromkeys("HSU", (0.02, 0.04))


@pytest.mark.parametrize("code", codes())
def test_every_code_agrees_with_coolprop(code):
    low, high = (theirs(key, f"INCOMP::{code}[0.1]") for key in ("fraction_min", "fraction_max"))
    # CoolProp's VKC is 3 % denser than its MKC, and than the CRC Handbook's K2CO3.
    peer, found = {"VKC": "MKC"}.get(code, code), []
    for x in np.linspace(max(low, 0.02), min(high, 0.55), 7)[1:5]:
        ours, other = (f"INCOMP::{each}[{x:.3f}]" for each in (code, peer))
        for T in {"MITSW": [275, 285], "VMA": [265, 272]}.get(code, [272, 285]):
            state = "T", T, "P", 3e5
            # From version 8.2, CoolProp's VMA has its zero of enthalpy and entropy at 273.15 K.
            peers = {key: other.replace("VMA", "MMA") if key in "HSU" else other for key in APART}
            found.append([PropsSI(key, *state, ours) / theirs(key, *state, peers[key]) - 1 for key in APART])
        if code != "MITSW":  # CoolProp has no freezing point for seawater
            assert PropsSI("T_freeze", ours) == pytest.approx(
                theirs("T_freeze", other), abs=3 if code[0] in "VA" else 2
            )
    for key, apart in zip(APART, np.median(np.abs(found), axis=0)):
        assert apart < APART[key][code[0] in "VA"], key


def test_the_bases_and_the_reference_state():
    by_volume = Brine.from_concentration("volume", ethylene_glycol=0.3)
    assert PropsSI("D", "T", 280, "P", 1e5, "INCOMP::AEG-30%") == by_volume.density(280, "ashrae")
    assert PropsSI("D", "T", 280, "P", 1e5, "INCOMP::VKC[.3]") == Brine(K2CO3=0.3).density(280)
    assert PropsSI("D", "T", 280, "P", 1e5, "INCOMP::MEG-0%") == Brine().density(280)
    assert PropsSI(["H", "S"], "T", 293.15, "P", 101325, MCA) == pytest.approx([0, 0], abs=1e-9)
    for key in ("d(Dmass)/d(T)|P", "d(H)/d(T)|P", "d(Hmass)/d(P)|T", "d(S)/d(T)|P", "d(S)/d(P)|T"):
        state = "T", 290, "P", 2e5, "INCOMP::MNA[0.15]"
        assert PropsSI(key, *state) == pytest.approx(theirs(key, *state), rel=0.05)
    sea = "INCOMP::MITSW[0.035]"
    assert PropsSI("P", "Q", 0, "T", 300, sea) == pytest.approx(theirs("P", "T", 300, "Q", 0, sea), rel=5e-3)


@given(
    st.sampled_from(
        [MCA, "INCOMP::MPG-35%", "NaCl[0.1]&CaCl2[0.1]", Brine(NaCl=0.22).using("skarboviichuk")]
    ),
    st.sampled_from(["H", "Smass", "DMASS"]),
    st.floats(264, 293),
    st.floats(1e4, 9e6),
)
def test_each_input_pair_returns_to_its_state(fluid, key, T, P):
    value = PropsSI(key, "P", P, "T", T, fluid)
    assert PropsSI("T", key, value, "P", P, fluid) == pytest.approx(T, abs=1e-6)
    assert PropsSI("V", "P", P, key, [value], fluid) == pytest.approx([PropsSI("V", "T", T, "P", P, fluid)])


@pytest.mark.parametrize("size", [3, 40, 40_000])
@pytest.mark.parametrize("key", "HSD")
def test_arrays_of_any_size_agree_with_single_states(key, size):
    T, P = np.linspace(245, 370, size), np.linspace(1e5, 9e6, size)
    values = PropsSI(key, "T", T, "P", P, MCA)
    assert values[-2] == pytest.approx(PropsSI(key, "T", T.item(-2), "P", P.item(-2), MCA), rel=1e-12)
    assert PropsSI("T", key, values, "P", P, MCA) == pytest.approx(T, abs=1e-7)
    assert PropsSI("T", key, values[1], "P", P, MCA).shape == P.shape
    values[1] = {"H": -3e5, "S": -2e3, "D": 1400}[key]
    with pytest.raises(BrineError, match="index 1;"):
        PropsSI("T", key, values, "P", P, MCA)


@pytest.mark.parametrize(
    ("output", "T", "P"),
    [
        ("D", 260, 1e5), ("D", [260], 1e5), ("H", [260, 270], 1e5), ("V", 260, [1e5, 2e5]),
        ("S", (260, 270), np.array([1e5, 2e5])), (["D", "C"], [260, 270, 280], 1e5), (["D", "C"], 260, 1e5),
        (["D"], [260, 270], 1e5), (["D"], 260, 1e5), (["D", "T_freeze"], [260], 1e5),
        ("T_freeze", [260, 270], 1e5), ("T_FREEZE", 0, 0), ("D", [], 1e5), ("P", [260, 270], 1e5),
        ("viscosity", np.float64(260), 0), ("T", np.array(260.0), 1e5),
    ],
)  # fmt: skip
def test_result_shapes_match_coolprop(output, T, P):
    found, expected = (each(output, "T", T, "P", P, MCA) for each in (PropsSI, theirs))
    assert (type(found), np.shape(found)) == (type(expected), np.shape(expected))
    assert found == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    "name",
    [
        "NaCl[0.1]&CaCl2[0.15]", "INCOMP::NaCl[0.1]&CaCl2[0.15]", "BRINE::salt-10%&calcium chloride-15%",
        "NaCl=0.1;CaCl2=0.15", "NaCl=10%+CaCl2=15%", "NaCl=0.1,CaCl2=0.15", "NaCl=10% CaCl2=15%",
        "10 % NaCl + 15 % CaCl2", "INCOMP::MNA[0.1]&MCA2-15%", Brine(NaCl=0.1, CaCl2=0.15),
    ],
)  # fmt: skip
def test_our_own_fluid_names_and_brine_objects(name):
    assert PropsSI("V", "T", 255, "P", 1e5, name) == pytest.approx(Brine(NaCl=0.1, CaCl2=0.15).viscosity(255))
    assert PropsSI("Tmin", name) == PropsSI(name, "T_min") == Brine(NaCl=0.1, CaCl2=0.15).crystallization().T


def test_a_fit_is_known_only_while_it_is_registered():
    T = np.linspace(255, 285, 7)
    fit = fitting.fit({"T": T, "density": 1400 - T, "heat_capacity": 3000 + 0 * T}, "Frost")
    assert PropsSI("H", "T", 280, "P", 101325, fit.brine()) == pytest.approx(-3000 * 13.15, rel=1e-3)
    for _ in range(2):
        with pytest.raises(ValueError, match="Frost"):
            PropsSI("D", "T", 260, "P", 1e5, "INCOMP::Frost")
        fit.register()
        try:
            assert PropsSI("D", "T", 260, "P", 1e5, "INCOMP::Frost") == pytest.approx(1140, rel=1e-4)
            assert PropsSI(["Tmin", "Tmax"], "", 0, "", 0, "Frost") == pytest.approx([255, 285])
        finally:
            fit.unregister()


@pytest.mark.parametrize(
    "arguments",
    [
        ("D", "T", 300, "P", 1e5, "Water"), ("P", "T", [250, 260], "Q", 1, "R290"), ("Tcrit", "Ethanol"),
        ("D", "T", 300, "P", 1e5, "Ethanol"), ("D", "T", 300, "P", 1e5, "INCOMP::MAM[0.2]"),
        ("D", "T", 300, "P", 1e5, "INCOMP::ZM-40%"), ("D", "T", 300, "P", 1e5, "INCOMP::Water"),
        ("D", "T", 300, "P", 1e5, "Methanol[0.4]&Ethanol[0.6]"),
        ("D", "T", 300, "P", 1e5, "HEOS::Ethanol[0.1]&Water[0.9]"), ("Tmax", "INCOMP::DowQ"),
        ("D", "T", 300, "P", 1e5, "INCOMP::Ethanol[1.0]"),
    ],
)  # fmt: skip
def test_other_fluids_pass_through(arguments):
    assert np.array_equal(PropsSI(*arguments), theirs(*arguments))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("D", "T", 240, "P", 1e5, MCA), PhaseError, "frozen"),
        (("D", "T", [260, 240], "P", 1e5, MCA), PhaseError, "Brine.table.*index 1"),
        (("T", "H", -2e5, "P", 1e5, MCA), PhaseError, "frozen|not liquid"),
        (("T", "D", 1300, "P", 1e5, MCA), BrineError, "never has"),
        (("T", "D", 999.9, "P", 1e5, "INCOMP::MEG-0%"), BrineError, "two temperatures"),
        (("D", "T", 260, "P", 1e8, "CaCl2[0.25]"), BrineError, "incompressible"),
        (("D", "T", 260, "P", -1, MCA), BrineError, "positive"),
        (("D", "H", 0, "S", 0, MCA), BrineError, "Give P with"),
        (("D", "T", 260, "Q", 0.5, MCA), BrineError, "Q must be 0"),
        (("M", "T", 260, "P", 1e5, MCA), BrineError, "not defined"),
        (("d(P)/d(D)|T", "T", 260, "P", 1e5, MCA), BrineError, "not defined"),
        (("d(V)/d(T)|P", "T", 260, "P", 1e5, MCA), BrineError, "may be among"),
        (("T_freeze", "INCOMP::MPG"), BrineError, "MPG-20%"),
        (("D", "T", 280, "P", 1e5, "INCOMP::MEG[0.8]"), BrineError, "too high"),
        (
            ("D", "T", 280, "P", 1e5, "INCOMP::Ethanol[0.8]"),
            BrineError,
            "too high",
        ),  # CoolProp ignores the 0.8
        (("D", "T", [300, 388, 420], "P", 1e6, "INCOMP::MITSW[0.03]"), BrineError, "420.*index 2"),
        (("D", MCA), BrineError, "six arguments"),
        (("D", "T", 280, "P", 1e5, "INCOMP::MEG"), BrineError, "MEG-20%"),
        (("D", "T", 280, "P", 1e5, "INCOMP::meg[0.3]"), BrineError, "MEG-20%"),
        (("D", "T", 280, "P", 1e5, "INCOMP::MEG[30]"), BrineError, "0.3"),
        (("D", "T", 280, "P", 1e5, "INCOMP::MEG[x]"), BrineError, "not a number"),
        (("D", "T", 280, "P", 1e5, "NaCl=0.1;NaOH=0.1"), BrineError, "NaOH"),
        (("D", "T", 280, "P", 1e5, "BRINE::urea[0.1]"), BrineError, "known solutes"),
    ],
)
def test_refusals_are_value_errors_that_name_the_cause(arguments, error, message):
    with pytest.raises(error, match=message) as raised:
        PropsSI(*arguments)
    assert isinstance(raised.value, ValueError) and "=True" not in str(raised.value)


WITHOUT_HOSTS = """if True:
    import sys
    from brine_thermo import Brine, BrineError
    from brine_thermo.adapters import coolprop, energyplus, pandapipes, tespy
    assert not {"CoolProp", "tespy", "pandapipes", "thermo", "pandas"} & set(sys.modules)
    sys.modules.update(CoolProp=None, tespy=None, pandapipes=None)
    water, rho = Brine(), coolprop.PropsSI("D", "T", 253.15, "P", 1e5, "INCOMP::MCA-25%")
    print(round(rho), bool(energyplus.idf(water)))
    calls = (coolprop.PropsSI, "Tcrit", "R290"), (tespy.fluid, water), (pandapipes.fluid, water)
    for call, *given in calls:
        try:
            call(*given)
        except BrineError as error:
            print(isinstance(error, ImportError), str(error).partition("pip install ")[2].split()[0])"""


def test_a_missing_host_names_its_extra(root):
    printed = subprocess.check_output([sys.executable, "-c", WITHOUT_HOSTS], text=True, cwd=root).splitlines()
    assert printed == ["1246 True", *(f"True '.[{extra}]'" for extra in ("coolprop", "tespy", "pandapipes"))]


def test_internal_energy_is_enthalpy_minus_the_flow_work():
    state = "T", 263.15, "P", 50e5, MCA
    flow_work = theirs("H", *state) - theirs("U", *state)  # P / rho, about 4 kJ/kg
    assert PropsSI("H", *state) - PropsSI("U", *state) == pytest.approx(flow_work, rel=0.005)
