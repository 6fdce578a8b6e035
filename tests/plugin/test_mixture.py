"""A `Mixture` or `Stream` of brine: flashes, sums, and unknown components."""

import pytest
from thermo import Mixture, Stream

from brine_thermo import Brine, BrineWarning, PhaseError, plugin

SODIUM = ["water", "sodium chloride"]


@pytest.mark.parametrize(
    "w", [{"magnesium chloride": 0.2}, {"calcium chloride": 0.3}, {"ethanol": 0.2}, {"glycerol": 0.5}]
)
def test_bubble_points_and_other_specifications(registered, w):
    brine, given = Brine(w), {"IDs": ["water", *w], "ws": [1 - sum(w.values()), *w.values()]}
    mixture = Mixture(**given, T=300)
    assert mixture.Tbubble == pytest.approx(brine.boiling_point())
    assert Mixture(**given, P=101325, VF=0).T == pytest.approx(brine.boiling_point(), abs=0.1)
    for name in ("H", "S"):
        assert Mixture(**given, P=101325, **{name: getattr(mixture, name)}).T == pytest.approx(300, abs=1e-3)


def test_a_boiling_salt_brine_gives_off_steam(registered):
    boiling = Mixture(SODIUM, ws=[0.9, 0.1], P=101325, VF=0.3)
    assert boiling.ys == [1, 0] and Brine(NaCl=boiling.wsl[1]).boiling_point() == pytest.approx(
        boiling.T, abs=0.01
    )


def test_a_frozen_mixture_has_no_enthalpy(registered):
    frozen, liquid = (Mixture(SODIUM, ws=[0.95, 0.05], T=each, P=1e5) for each in (255, 275))
    assert frozen.H is frozen.S is None
    with pytest.raises(PhaseError):
        liquid.flash_caloric(P=1e5, H=liquid.H - 1e5)


def test_streams_add_with_their_heat_of_mixing(registered):
    cold, warm = (Stream(SODIUM, ws=[0.8, 0.2], T=each, P=101325, m=1) for each in (263.15, 283.15))
    assert (cold + warm).T == pytest.approx(273.15, abs=0.1)
    strong = Stream(["calcium chloride", "water"], ws=[0.38, 0.62], T=295, P=101325, m=2)
    weak = Stream(SODIUM, ws=[0.95, 0.05], T=271, P=101325, m=2)
    water = Stream(["water"], zs=[1], T=275, P=101325, m=3)
    for total, w, other in (
        (water + strong, {}, Brine().enthalpy(275) * 3),
        (strong + weak, {"NaCl": 0.1}, Brine(NaCl=0.05).enthalpy(271) * 2),
    ):
        brine = Brine({name: x / total.m for name, x in ({"CaCl2": 0.76} | w).items()})
        assert total.m * brine.enthalpy(total.T) == pytest.approx(
            2 * Brine(CaCl2=0.38).enthalpy(295) + other, abs=20
        )
        assert total.Q == pytest.approx(total.m / brine.density(total.T), rel=1e-5)
    assert (cold + Stream(["water"], zs=[1], T=320, P=101325, m=9)).T > 310  # it would freeze at 263 K
    with pytest.warns(BrineWarning, match="colder stream"):
        assert (warm + Stream(["acetone"], zs=[1], T=290, P=101325, m=1)).T == 283.15


@pytest.mark.parametrize("other", ["sodium nitrite", "potassium carbonate", "acetone"])
def test_a_component_at_zero_per_cent_has_no_effect(registered, other):
    plain = Mixture(["water", "calcium chloride"], ws=[0.8, 0.2], T=260)
    listed = Mixture([other, "water", "calcium chloride"], ws=[0, 0.8, 0.2], T=260)
    assert all(
        getattr(listed, k) == pytest.approx(getattr(plain, k))
        for k in ("rho", "mu", "Cp", "k", "H", "Tbubble")
    )
    listed.flash_caloric(T=245, P=1e5)
    with pytest.raises(PhaseError):
        _ = listed.mu


def test_minor_unknown_components_warn(registered):
    given = {"IDs": [*SODIUM, "sodium nitrite"], "ws": [0.899, 0.1, 0.001]}
    with pytest.warns(BrineWarning, match=r"0\.1 % .*unknown"):
        assert Mixture(**given, T=280).mu == pytest.approx(Brine(NaCl=0.1).viscosity(280), rel=0.001)
    with pytest.warns(BrineWarning, match="unknown"), pytest.raises(PhaseError):
        _ = Mixture(**given, T=253.15).rho  # thermo has no value either
    with pytest.warns(BrineWarning) as caught:
        assert Mixture([*SODIUM, "acetone"], ws=given["ws"], T=253.15).rho > 0
    assert any("frozen" in str(each.message) for each in caught)
    with pytest.warns(BrineWarning, match="no basis"):
        Mixture([*SODIUM, "potassium formate"], ws=[0.8, 0.1, 0.1])


@pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")
@pytest.mark.parametrize(
    "solute", ["methanol", "ethanol", "ethylene glycol", "sodium chloride", "lithium chloride"]
)
def test_what_works_in_stock_thermo_still_works(solute):
    def work(z, **state):
        mixture = Mixture(["water", solute], zs=[1 - z, z], **state)
        found = {}
        for name in ("T", "P", "VF", "H", "S", "rho", "Cp", "mu", "sigma", "Tbubble", "Tdew", "Pbubble"):
            try:
                found[name] = getattr(mixture, name)
            except PhaseError:  # a wrong result that is now refused
                return None
            except Exception:
                found[name] = None
        return found

    compared = 0
    for z in (0.05, 0.3, 0.8) if "chloride" not in solute else (0.05,):
        for state in (
            {"T": 310, "P": 1e5},
            {"T": 362, "P": 1e5},
            {"T": 420, "P": 1e5},
            {"T": 420, "P": 2e6},
            {"P": 1e5, "VF": 0},
            {"P": 3e5, "VF": 0},
            {"P": 1e5, "VF": 0.5},
            {"T": 350, "VF": 1},
        ):
            stock = work(z, **state)
            with plugin.registered():
                ours = work(z, **state)
            if ours is not None:
                assert not [
                    name for name, value in stock.items() if value is not None and ours[name] is None
                ], (z, state)
                compared += 1
    assert compared >= 6


@pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")
@pytest.mark.parametrize("solute", ["methanol", "ethylene glycol"])
def test_a_duty_between_our_flash_and_thermos_matches_stock_thermo(solute):
    def duty():
        feed, vapour = (Mixture(["water", solute], ws=[0.6, 0.4], T=each, P=1e5) for each in (300, 500))
        return vapour.H - feed.H

    stock = duty()
    with plugin.registered():
        assert duty() == pytest.approx(stock, rel=0.03)


def test_a_sum_of_streams_has_the_lower_pressure_and_conserves_energy(registered):
    low, high = (Stream(SODIUM, ws=[0.8, 0.2], T=265, P=each, m=1) for each in (1e5, 20e5))
    for total in (low + high, high + low):
        assert total.P == 1e5
        # Throttling by 19 bar gives 19e5 (1 - 0.08) / 1160 = 1.5 kJ/kg to half the flow. Cp is 3.4 kJ/(kg K).
        assert total.T - 265 == pytest.approx(1.5 / 2 / 3.4, abs=0.01)
