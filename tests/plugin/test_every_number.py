"""Every number that thermo reports for a brine is right, is absent, or comes with a warning."""

import inspect
import json
import pickle
import re
import warnings
from itertools import cycle

import numpy as np
import pytest
import thermo
from chemicals import ws_to_zs
from thermo import EquilibriumStream, Mixture, Stream
from thermo.stream import StreamArgs

from brine_thermo import Brine, BrineError, BrineWarning, plugin
from brine_thermo.solutes import built_in, canonical

T, P, FLOW = 285.0, 2e5, 2.0
CASES = [{"calcium chloride": 0.25}, {"propylene glycol": 0.4}, {"sodium chloride": 0.1, "ethanol": 0.15}]
SODIUM = ["water", "sodium chloride"]
R = thermo.activity.R

# What does not depend on the liquid: amounts, and the same composition as a gas or a solid.
INDEPENDENT = re.compile(
    r"""(?x)
    [TP](_calc|_default|_REF_IG(_INV)?)? | VF(_calc)? | V_over_F | LF | x | quality | N | R(_specific)?
    | MW[gl]? | [mn]l?s?(_calc)? | (liquid_|log_)?[zwx]s(_calc|_no_water|[lg])? | cmps | H_C_ratio.*
    | .*(atom_|molar_weight|partial_pressure).* | .*(specified|_count|_index|beta).* | functional_groups
    | flashed | autoflash | status | specs | reacted | vectorized | json_version | max_liquid_phases
    | charge_balance | humidity_ratio | pseudo_.* | Hc.* | Wobbe.* | Bvirial | isentropic_exponent
    | .*_(ideal_)?gas(_.*)? | (Cp|Cv|JT|Pr|SG|Vm|Z|alpha|k|mu|nu|rho)gm?(_STP)? | .*_g | Qgs?(_calc)?
    | Vfgs(_calc)? | (Cp|rho|k|Vm|SG)sm?"""
)
# Only the fugacities of volatile components are meaningful. They are checked against the vapour pressure.
FUGACITIES = re.compile(r"d?(ln)?(phis|fugacities)(_d[TP])?|G_min_criteria")


def numbers(thing):
    """Each public attribute or method without arguments that gives numbers with no warning."""
    for name in dir(thing):
        if name.startswith(("_", "set_", "flash", "calculate", "draw", "as_json")):
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", BrineWarning)
            try:
                value = getattr(thing, name)
                value = np.asarray(value() if inspect.ismethod(value) else value, dtype=float)
            except Exception:  # absent, a warning, an error, or no number
                continue
        if not np.isnan(value).all():
            yield name, value


def of_pure_components(name, value, thing):
    return name.endswith(("s", "s_mass", "s_lower", "s_lower_mass", "_Tm", "s_STP")) and value.shape[:1] == (
        thing.N,
    )


def expected(brine, MW, H, S):
    """What each name must give, per mole unless it says otherwise. The zeros of H and S are thermo's own."""
    state, M, beta = brine.at(T), MW / 1000, brine.thermal_expansion(T)
    V, Cp, n = M / state.rho, M * state.Cp, FLOW / M
    energies = {"H": H, "S": S, "U": H - P * V, "G": H - T * S, "A": H - P * V - T * S}
    by_T = {"H": Cp, "S": Cp / T, "U": Cp - P * V * beta, "G": -S, "A": -S - P * V * beta}
    by_P = {"H": V * (1 - T * beta), "S": -V * beta, "G": V}
    slopes = {f"d{k}_dT{held}": x for k, x in by_T.items() for held in ("", "_P")}
    slopes |= {f"d{k}_dP{held}": x for k, x in by_P.items() for held in ("", "_T")}
    shared = {"mu": state.mu, "k": state.k, "nu": state.nu, "alpha": state.alpha, "Z": P * V / (R * T)}
    shared |= {"isobaric_expansion": beta, "Q": n * V, "energy": n * H}
    return state, M, V, n, energies, slopes, shared, V * (T * beta - 1) / Cp


def check_all(thing, right):
    seen = 0
    for name, value in numbers(thing):
        if name in right:
            assert value == pytest.approx(right[name], rel=2e-4, nan_ok=True), name
            seen += 1
        else:
            assert (
                INDEPENDENT.fullmatch(name)
                or FUGACITIES.fullmatch(name)
                or of_pure_components(name, value, thing)
            ), name
    assert seen > 35


@pytest.mark.parametrize(
    ("kind", "w"),
    [*((Mixture, w) for w in CASES), *((Stream, {x.CAS: 0.1}) for x in built_in() if x.CAS)],
    ids=str,
)
def test_every_number_of_a_mixture(registered, kind, w):
    brine, flow = Brine(w), {"m": FLOW} if kind is Stream else {}
    mixture, other = (
        kind(["water", *w], ws=[1 - sum(w.values()), *w.values()], T=each, P=P, **flow) for each in (T, 310)
    )
    assert mixture.H - other.H == pytest.approx(brine.enthalpy(T, P=P) - brine.enthalpy(310, P=P), rel=1e-6)
    assert mixture.S - other.S == pytest.approx(brine.entropy(T, P=P) - brine.entropy(310, P=P), rel=1e-6)
    state, M, V, _, energies, _, right, JT = expected(brine, mixture.MW, mixture.Hm, mixture.Sm)
    right |= {"rho": state.rho, "Cp": state.Cp, "Pr": state.Pr, "Vm": V, "JT": JT, "SG": state.rho / 999.2}
    right |= {f"{name}l": x for name, x in right.items()} | {
        "isobaric_expansion_l": right["isobaric_expansion"]
    }
    right |= {f"{k}m": x for k, x in energies.items()} | {k: x / M for k, x in energies.items()}
    right |= dict.fromkeys(["Cpm", "Cplm"], M * state.Cp) | dict.fromkeys(["rhom", "rholm"], 1 / V)
    rho = brine.density(298.15)
    right |= {"rhol_STP": rho, "Vml_STP": M / rho, "rholm_STP": rho / M, "Pbubble": brine.vapor_pressure(T)}
    right["API"] = 141.5 * 999.016 / brine.density(288.70556) - 131.5
    check_all(mixture, right)


#: Each way in which thermo builds a result, from the flasher and the state.
BUILDERS = {
    "flash": lambda flasher, **state: flasher.flash(**state),
    "stream": lambda flasher, **state: EquilibriumStream(flasher, m=FLOW, **state),
    "existing": lambda flasher, **state: EquilibriumStream(
        flasher, m=FLOW, existing_flash=flasher.flash(**state)
    ),
    "arguments": lambda flasher, **state: StreamArgs(flasher=flasher, m=FLOW, **state).stream(),
}


@pytest.mark.parametrize(
    ("builder", "w"),
    [*(("flash", w) for w in CASES), *zip(cycle(BUILDERS), ({x.name: 0.1} for x in built_in()))],
    ids=str,
)
def test_every_number_of_a_flash(builder, w):
    brine, flasher = Brine(w), plugin.flasher(["water", *w])
    zs = ws_to_zs([1 - sum(w.values()), *w.values()], flasher.constants.MWs)
    result = BUILDERS[builder](flasher, T=T, P=P, zs=zs)
    other = flasher.flash(T=310, P=1e5, zs=zs)
    assert result.H_mass() - other.H_mass() == pytest.approx(
        brine.enthalpy(T, P=P) - brine.enthalpy(310, P=1e5), rel=1e-4
    )
    assert result.S_mass() - other.S_mass() == pytest.approx(
        brine.entropy(T, P=P) - brine.entropy(310, P=1e5), rel=1e-4
    )
    assert sum(result.fugacities()) == pytest.approx(brine.vapor_pressure(T), rel=0.02)

    state, M, V, n, energies, slopes, right, JT = expected(brine, result.MW(), result.H(), result.S())
    molar = energies | {"Cp": M * state.Cp, "V": V, "Cp_dep": M * state.Cp - result.Cp_ideal_gas()}
    right |= (
        molar
        | {f"{k}_mass": x / M for k, x in molar.items()}
        | {f"{k}_flow": n * x for k, x in energies.items()}
    )
    right |= slopes | {name.replace("_", "_mass_", 1): x / M for name, x in slopes.items()}
    right |= {"rho": 1 / V, "rho_mass": state.rho, "Prandtl": state.Pr, "Joule_Thomson": JT, "V_iter": V}
    right |= {"kinematic_viscosity": state.nu, "thermal_diffusivity": state.alpha, "V_dep": V - R * T / P}
    right |= {"concentrations": np.divide(zs, V), "concentrations_mass": state.rho * np.array(result.ws())}
    rho, SG = brine.density(298.15), brine.density(288.70556) / Brine().density(288.70556)
    right |= {
        "V_liquid_ref": M / rho,
        "rho_mass_liquid_ref": rho,
        "Ql": FLOW / rho,
        "Q_liquid_ref": FLOW / rho,
    }
    right |= {
        "SG": SG,
        "API": 141.5 / SG - 131.5,
        "V_liquids_ref": np.array(flasher.V_liquids_ref(), dtype=float),
    }
    if all(canonical(name).volatility for name in w):  # only then are the departures from the gas known
        gas = result.flasher.gas.to_TP_zs(T, P, zs)
        departures = {f"{name}_dep": x - getattr(gas, name)() for name, x in energies.items()}
        right |= departures | {f"{name}_mass": x / M for name, x in departures.items()}
        right |= {f"{name}_flow": n * x for name, x in departures.items()}
    right |= {f"{name}_calc": right[name] for name in ("H", "Q", "Ql", "energy")}
    check_all(result, right)
    for part in (result.bulk, result.liquid0):
        assert (part.SG(), part.V_liquid_ref()) == (result.SG(), result.V_liquid_ref())
    with pytest.raises((BrineWarning, BrineError), match="pure liquid"):
        EquilibriumStream(flasher, T=T, P=P, zs=zs, Ql=1e-3)
    assert result.sigma() is None
    for absent in (result.kappa, result.speed_of_sound, result.Cv):
        with pytest.raises(BrineError, match="incompressible"):
            absent()


def test_pump_work():
    flasher = plugin.flasher(["water", "NaCl"])
    zs = ws_to_zs([0.8, 0.2], flasher.constants.MWs)
    low = flasher.flash(T=263.15, P=1e5, zs=zs)
    assert flasher.flash(S=low.S(), P=1e6, zs=zs).H_mass() - low.H_mass() == pytest.approx(
        9e5 / low.rho_mass(), rel=1e-3
    )


def test_thermos_own_liquid_on_our_package_warns():
    with plugin.registered():
        constants, package = thermo.ChemicalConstantsPackage.from_IDs(SODIUM)
    gas = thermo.IdealGas(HeatCapacityGases=package.HeatCapacityGases)
    pure = {name: getattr(package, name) for name in ("VaporPressures", "VolumeLiquids", "HeatCapacityGases")}
    flasher = thermo.FlashVL(constants, package, gas=gas, liquid=thermo.GibbsExcessLiquid(**pure))
    with pytest.warns(BrineWarning, match=r"plugin\.flasher"):
        flasher.flash(T=263.15, P=1e5, zs=[0.93, 0.07])
    with pytest.warns(BrineWarning, match=r"plugin\.flasher"):
        EquilibriumStream(flasher, T=250, P=1e5, zs=[0.93, 0.07], m=1)
    assert flasher.flash(T=300, P=1e5, zs=[1.0, 0.0]).phase == "L"


def test_results_and_mixtures_can_be_stored(registered):
    flasher = plugin.flasher(["water", "NaCl"])
    result = flasher.flash(T=T, P=P, zs=[0.95, 0.05])
    for restored in (
        pickle.loads(pickle.dumps(result)),
        type(result).from_json(json.loads(json.dumps(result.as_json()))),
    ):
        assert restored.SG() == result.SG()
    mixture = Mixture(SODIUM, ws=[0.8, 0.2], T=T)
    restored = pickle.loads(pickle.dumps(mixture))
    assert isinstance(restored, Mixture) and (restored.H, restored.Tbubble) == (mixture.H, mixture.Tbubble)
