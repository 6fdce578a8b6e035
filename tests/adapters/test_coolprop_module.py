"""One list of calls, run through our module and through CoolProp's."""

import copy
import pickle
import subprocess
import sys
import warnings

import CoolProp.CoolProp as theirs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brine_thermo.adapters.coolprop as ours
from brine_thermo import Brine, BrineError, BrineWarning, PhaseError
from brine_thermo.adapters.coolprop.names import codes

MPG = "INCOMP::MPG[0.3]"
READS = ["T", "p", "rhomass", "viscosity", "cpmass", "conductivity", "Prandtl", "hmass", "smass", "umass"]


def state_of(CP, name="MPG", fraction=0.3, T=270.0):
    state = CP.AbstractState("INCOMP", name)
    (state.set_mass_fractions if state.using_mass_fractions() else state.set_volu_fractions)([fraction])
    state.update(CP.PT_INPUTS, 200_000, T)
    return state


def reads(state):
    return [getattr(state, name)() for name in READS]


def updated(CP, pair, first, second):
    state = state_of(CP, "MEG")
    state.update(getattr(CP, pair), first, second)
    return state.T(), state.p(), state.rhomass()


def water(CP):
    state = CP.AbstractState("HEOS", "Water")
    state.update(CP.PQ_INPUTS, 101325, 0)
    return state.T(), state.keyed_output(CP.iDmolar)


#: Each call, and how far apart the two answers may be. Zero is for what we pass to CoolProp.
CALLS = {
    "reads": (lambda CP: reads(state_of(CP)), 0.03),
    "reads by volume": (lambda CP: reads(state_of(CP, "AEG", 0.6, 250.0)), 0.04),
    "enthalpy in": (lambda CP: updated(CP, "HmassP_INPUTS", -8e4, 3e5), 1e-3),
    "entropy in": (lambda CP: updated(CP, "PSmass_INPUTS", 3e5, -300.0), 1e-3),
    "density in": (lambda CP: updated(CP, "DmassP_INPUTS", 1030.0, 3e5), 0.005),
    "keys": (lambda CP: [state_of(CP).keyed_output(key) for key in (CP.iDmass, CP.iT_freeze, CP.iP)], 0.002),
    "derivative": (lambda CP: state_of(CP, "MEG").first_partial_deriv(CP.iHmass, CP.iT, CP.iP), 0.01),
    "quality": (lambda CP: state_of(CP).Q(), 0),
    "names": (lambda CP: (state_of(CP).name(), state_of(CP).backend_name()), 0),
    "Props1SI": (lambda CP: (CP.Props1SI(MPG, "T_freeze"), CP.Props1SI("T_freeze", MPG)), 0.002),
    "limits": (lambda CP: [CP.PropsSI(key, "INCOMP::MPG") for key in ("fraction_min", "Tmax")], 0),
    "wider limit": (lambda CP: CP.PropsSI("fraction_max", "T", 0, "P", 0, "INCOMP::APG"), 0.03),
    "strong glycerol": (lambda CP: CP.PropsSI("D", "T", 260, "P", 1e5, "INCOMP::MGL2[0.63]"), 0.002),
    "inverse derivatives": (
        lambda CP: [CP.PropsSI(f"d({a})/d({b})|P", "T", 290, "P", 1e5, MPG) for a, b in ("TH", "TD", "DH")],
        0.04,
    ),
    "another fluid": (water, 0),
    "another phase": (lambda CP: CP.PhaseSI("T", 400, "P", 1e5, "Water"), 0),
    "another constant": (lambda CP: CP.Props1SI("R290", "Tcrit"), 0),
    "a trade name": (lambda CP: reads(state_of(CP, "ZM", 0.4)), 0),
    "a pure liquid": (lambda CP: CP.AbstractState("INCOMP", "Ethanol").Tmax(), 0),
    "humid air": (lambda CP: CP.HAPropsSI("H", "T", 298.15, "P", 101325, "R", 0.5), 0),
    "constants": (lambda CP: (CP.PT_INPUTS, CP.iT, CP.iphase_gas, CP.get_parameter_index("D")), 0),
}
#: Calls outside our range, which CoolProp answers.
PASSED_ON = {
    "strong methanol": lambda CP: CP.PropsSI("D", "T", 250, "P", 1e5, "INCOMP::VMA[0.8]"),
    "its inverse": lambda CP: CP.PropsSI("T", "H", -1e5, "P", 1e5, "INCOMP::VMA[0.8]"),
    "its state": lambda CP: reads(state_of(CP, "VMA", 0.8)),
    "hot seawater": lambda CP: CP.PropsSI(
        ["D", "V"], "T", [388, 390], "P", 1e6, "INCOMP::MITSW[0.035]"
    ).tolist(),
    "cold ice point": lambda CP: CP.PropsSI("T_freeze", "INCOMP::MMA[0.5]"),
    "high pressure": lambda CP: CP.PropsSI("H", "T", 280, "P", 2e7, MPG),
}


@pytest.mark.parametrize("name", CALLS)
def test_both_modules_answer_alike(name):
    call, apart = CALLS[name]
    assert call(ours) == (pytest.approx(call(theirs), rel=apart) if apart else call(theirs))


@pytest.mark.parametrize("name", PASSED_ON)
def test_a_state_outside_our_range_is_passed_on_with_a_warning(name):
    with pytest.warns(BrineWarning, match="CoolProp's"):
        assert PASSED_ON[name](ours) == PASSED_ON[name](theirs)


def test_an_array_is_passed_on_only_where_it_is_outside_our_range():
    sea = "INCOMP::MITSW[0.035]"
    with pytest.warns(BrineWarning, match="1 of these 2"):
        found = ours.PropsSI("D", "T", [272.0, 388.0], "P", 1e6, sea)  # CoolProp has no value below 0 °C
    assert found.tolist() == [
        Brine(sea_salt=0.035).density(272.0),
        theirs.PropsSI("D", "T", 388, "P", 1e6, sea),
    ]


@pytest.mark.parametrize("code", codes())
def test_no_corner_of_coolprops_range_is_refused_unless_it_has_a_solid(code):
    low, high, T_min, T_max = (
        theirs.PropsSI(key, f"INCOMP::{code}") for key in ("fraction_min", "fraction_max", "Tmin", "Tmax")
    )
    answered = 0
    for fluid in (f"INCOMP::{code}[{x}]" for x in (low, high)):
        T = np.linspace(T_min, T_max, 9)
        for each in T[np.isfinite(theirs.PropsSI("D", "T", T, "P", 1e6, fluid))]:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", BrineWarning)
                try:
                    answered += ours.PropsSI("D", "T", each, "P", 1e6, fluid) > 700
                except PhaseError:
                    assert each < 275
    assert answered >= 6
    top = ours.PropsSI("fraction_max", f"INCOMP::{code}")
    assert top == ours.PropsSI("fraction_max", f"INCOMP::{code}[0.1]")


@given(
    st.sampled_from([("MNA", 0.2), ("APG", 0.45), ("MEG", 0.65)]),
    st.lists(st.floats(260, 320), min_size=1, max_size=3),
    st.floats(0, 9e6),
)
def test_a_state_gives_the_values_of_props_si_whatever_came_before(fluid, temperatures, P):
    state, name = state_of(ours, *fluid), "INCOMP::{}[{}]".format(*fluid)
    for T in temperatures:
        state.update(ours.PT_INPUTS, P, T)
        found = [state.rhomass(), state.viscosity(), state.cpmass(), state.conductivity()]
        assert found == [ours.PropsSI(key, "T", T, "P", P, name) for key in "DVCL"]
        assert found == pytest.approx(ours.PropsSI(list("DVCL"), "T", T, "P", P, name), rel=1e-12)


def test_a_state_takes_mixtures_and_brines_and_can_be_copied():
    brine, by_name = Brine(NaCl=0.05, CaCl2=0.2), ours.AbstractState("BRINE", "NaCl&CaCl2")
    by_name.set_mass_fractions(np.array([0.05, 0.2]))
    for state in (by_name, ours.AbstractState("BRINE", brine)):
        for T in (255.0, 260.0, 250.0):
            state.update(ours.PT_INPUTS, 1e5, T)
            for each in (state, copy.deepcopy(state), pickle.loads(pickle.dumps(state))):
                assert each.viscosity() == pytest.approx(brine.viscosity(T), rel=1e-12)


def test_a_state_is_forgotten_after_a_failed_update_or_a_new_fraction():
    for spoil in (
        lambda state: state.update(ours.PT_INPUTS, 1e5, 240.0),
        lambda x: x.set_mass_fractions([0.4]),
    ):
        state = state_of(ours)
        try:
            spoil(state)
        except PhaseError as error:
            assert "frozen" in str(error)
        for read in (state.rhomass, state.hmass, state.p):
            with pytest.raises(BrineError, match="Call update first"):
                read()


def test_a_state_without_a_fraction_warns_that_it_is_water():
    state = ours.AbstractState("INCOMP", "MPG")
    assert state.Tmax() == 373.15
    with pytest.warns(BrineWarning, match="pure water"):
        state.update(ours.PT_INPUTS, 1e5, 280.0)
    assert state.rhomass() == Brine().density(280.0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda state: state.set_volu_fractions([0.3]), "Use set_mass_fractions"),
        (lambda state: state.set_mass_fractions([0.3, 0.7]), "none for water"),
        (lambda state: state.set_mass_fractions([30]), "0.3"),
        (lambda state: state.update(ours.PQ_INPUTS, 1e5, 0.0), "do not determine"),
        (lambda state: state.update(ours.PT_INPUTS, 1e5, [270, 280]), "single number"),
        (lambda state: state.update(ours.PT_INPUTS, float("nan"), 270.0), "finite"),
        (lambda state: state.keyed_output(ours.ispeed_sound), "not defined"),
        (lambda state: state.speed_sound(), "speed_sound is not defined"),
    ],
)
def test_a_state_names_the_cause_of_a_refusal(call, message):
    with pytest.raises(BrineError, match=message):
        call(state_of(ours))


def test_the_phase_of_a_brine():
    assert ours.PhaseSI("P", 1e5, "H", 0.0, MPG) == ours.PhaseSI("T", 300, "Q", 0, MPG) == "liquid"
    for T, P, reason in ((250, 1e5, "frozen"), (350, 1e4, "boils"), (500, 1e7, "outside the range")):
        phase = ours.PhaseSI("T", T, "P", P, MPG)
        assert phase.startswith("unknown: ") and reason in phase


@pytest.mark.parametrize("keys", ["DV", "DH"])
def test_several_outputs_keep_the_axes_of_the_input(keys):
    T = np.linspace(270, 300, 6).reshape(2, 3)
    found = ours.PropsSI(list(keys), "T", T, "P", 1e5, MPG)
    assert found.shape == (2, 3, 2)
    assert found[..., 1] == pytest.approx(ours.PropsSI(keys[1], "T", T, "P", 1e5, MPG), rel=1e-12)


WITHOUT_COOLPROP = """if True:
    import sys
    sys.modules["CoolProp"] = None
    import brine_thermo.adapters.coolprop as CP
    state = CP.AbstractState("INCOMP", "MCA")
    state.set_mass_fractions([0.25])
    state.update(CP.PT_INPUTS, 1e5, 253.15)
    print(round(state.keyed_output(CP.iDmass)), CP.PhaseSI("T", 260, "P", 1e5, "INCOMP::MCA-25%"))
    print(CP.Props1SI("INCOMP::MPG", "fraction_max"))
    for call in (lambda: CP.HAPropsSI, lambda: CP.PropsSI("D", "T", 250, "P", 1e5, "INCOMP::VMA[0.8]")):
        try:
            call()
        except (AttributeError, ValueError) as error:
            print(type(error).__name__, "CoolProp" in str(error))"""


def test_brines_need_no_coolprop(root):
    printed = subprocess.check_output([sys.executable, "-c", WITHOUT_COOLPROP], text=True, cwd=root)
    assert printed.splitlines() == ["1246 liquid", "0.65", "AttributeError True", "OutOfRangeError True"]


@pytest.mark.parametrize("CP", [ours, theirs])
def test_what_a_liquid_does_not_have_is_a_value_error(CP):
    for call in (lambda state: state.phase(), lambda state: state.surface_tension()):
        with pytest.raises(ValueError):
            call(state_of(CP))
