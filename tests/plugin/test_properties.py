"""Our methods and models inside thermo."""

import json
import pickle

import numpy as np
import pytest
import thermo
from chemicals import zs_to_ws
from thermo import ChemicalConstantsPackage, Mixture, Stream

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, plugin
from brine_thermo.plugin.properties import CLASSES

CALCIUM, SODIUM = ["water", "calcium chloride"], ["water", "sodium chloride"]


@pytest.fixture
def registered():
    with plugin.registered():
        yield


def four(mixture):
    return mixture.rho, mixture.mu, mixture.Cp, mixture.k


def through_json(obj):
    return type(obj).from_json(json.loads(json.dumps(obj.as_json())))


def test_registering_is_opt_in_reversible_and_nests():
    hooks = Mixture.set_TP_sources, thermo.PropertyCorrelationsPackage.__init__
    assert all(hook.__module__.startswith("thermo") and not hasattr(hook, "__wrapped__") for hook in hooks)
    with plugin.registered():
        plugin.register()
        with plugin.registered():
            pass
        assert Mixture(SODIUM, ws=[0.8, 0.2]).ViscosityLiquidMixture.method == plugin.METHOD == "brine_thermo"
    plugin.unregister()
    assert hooks == (Mixture.set_TP_sources, thermo.PropertyCorrelationsPackage.__init__)
    assert Mixture(SODIUM, ws=[0.8, 0.2]).ViscosityLiquidMixture.method == "Laliberte"


@pytest.mark.parametrize(
    "w",
    [{"water": 0.75, "calcium chloride": 0.25}, {"sodium chloride": 0.2, "water": 0.8},
     {"glucose": 0.1, "potassium chloride": 0.01, "water": 0.64, "ethanol": 0.15, "magnesium chloride": 0.1}],
)  # fmt: skip
def test_mixture_has_our_properties_with_water_anywhere(registered, w):
    mixture = Mixture(list(w), ws=list(w.values()), T=258.15)
    state = Brine({name: x for name, x in w.items() if name != "water"}).at(258.15)
    assert (*four(mixture), mixture.Pr) == pytest.approx((*state[1:], state.Pr))


@pytest.mark.parametrize("solute", ["NaCl", "CaCl2", "sucrose", "skim_milk"])
def test_every_correlation_is_selectable_by_name(solute):
    _, package = plugin.property_package(["water", solute])
    for attribute, cls in CLASSES.items():
        source = getattr(package, attribute)
        for method in Brine({solute: 0.15}).methods(cls.brine_property):
            source.method, T = method.name, 305.0 if solute == "skim_milk" else 285.0
            expected = getattr(Brine({solute: 0.15}), cls.brine_property)(T, method.name)
            assert source.revert(source(T, 1e5, ws=[0.85, 0.15]), [0.85, 0.15]) == pytest.approx(expected)


def test_thermos_own_methods_stay(registered):
    mixture = Mixture(SODIUM, ws=[0.8, 0.2], T=290)
    mixture.ViscosityLiquidMixture.method = "Laliberte"
    assert mixture.mu == pytest.approx(thermo.electrochem.Laliberte_viscosity(290, [0.2], ["7647-14-5"]))
    with pytest.raises(BrineError, match="Did you mean 'simion2015_eq9'"):
        mixture.ViscosityLiquidMixture.method = "simion215_eq9"
    with pytest.raises(BrineError, match="does not cover"):
        mixture.ViscosityLiquidMixture.method = "grigoras2016_eq11"


@pytest.mark.parametrize("IDs", [["water", "acetone"], ["ethanol", "methanol"], ["water", "sodium bromide"]])
def test_other_mixtures_are_untouched(IDs):
    before = four(Mixture(IDs, ws=[0.9, 0.1]))
    with plugin.registered():
        after = Mixture(IDs, ws=[0.9, 0.1])
    assert four(after) == four(plugin.attach(after)) == before
    assert type(after.VolumeLiquidMixture) is thermo.VolumeLiquidMixture


@pytest.mark.parametrize(
    ("IDs", "ws", "T"), [(SODIUM, [0.9, 0.1], 400), (["water", "ethanol"], [0.05, 0.95], 290)]
)
def test_out_of_range_falls_back_with_a_warning(IDs, ws, T):
    stock = four(Mixture(IDs, ws=ws, T=T, P=1e6))
    with plugin.registered(), pytest.warns(BrineWarning, match="Falling back"):
        assert four(Mixture(IDs, ws=ws, T=T, P=1e6)) == pytest.approx(stock)


def test_frozen_salted_and_named_never_fall_back(registered):
    for ws, T in (([0.95, 0.05], 253.15), ([0.8, 0.2], 200), ([0.4, 0.6], 298.15)):
        with pytest.raises(PhaseError):
            four(Mixture(SODIUM, ws=ws, T=T))
    mixture = Mixture(CALCIUM, ws=[0.75, 0.25], T=310)
    mixture.ViscosityLiquidMixture.method = "grigoras2016_eq11"
    with pytest.raises(OutOfRangeError):
        four(mixture)
    assert not mixture.ViscosityLiquidMixture.test_method_validity(
        310, 1e5, mixture.zs, None, "grigoras2016_eq11"
    )


def test_streams_add_and_packages_subset(registered):
    total = Stream(CALCIUM, ws=[0.8, 0.2], T=260, m=1) + Stream(CALCIUM, ws=[0.7, 0.3], T=260, m=1)
    assert total.Q == pytest.approx(2 / Brine(CaCl2=0.25).density(total.T))
    _, package = ChemicalConstantsPackage.from_IDs([*SODIUM, "acetone"])
    assert package.ViscosityLiquidMixture.method != plugin.METHOD
    assert package.subset([0, 1]).ViscosityLiquidMixture.method == plugin.METHOD


@pytest.mark.parametrize(("IDs", "solute"), [(SODIUM, "NaCl"), (CALCIUM, "CaCl2")])
def test_attach_changes_one_object_only(IDs, solute):
    state = Brine({solute: 0.2}).at(263.15)
    assert four(plugin.attach(Mixture(IDs, ws=[0.8, 0.2], T=263.15))) == pytest.approx(state[1:])
    assert plugin.attach(Stream(IDs, ws=[0.8, 0.2], T=263.15, m=2)).Q == pytest.approx(2 / state.rho)
    package = plugin.attach(plugin.attach(ChemicalConstantsPackage.from_IDs(IDs)[1]))
    assert through_json(package).ViscosityLiquidMixture(263.15, 1e5, ws=[0.8, 0.2]) == pytest.approx(state.mu)
    assert Mixture(IDs, ws=[0.8, 0.2]).ViscosityLiquidMixture.method == "Laliberte"
    with pytest.raises(BrineError, match="attach takes"):
        plugin.attach("brine")


@pytest.mark.parametrize("attribute", CLASSES)
def test_property_objects_survive_pickle_and_json(registered, attribute):
    source = getattr(Mixture(SODIUM, ws=[0.8, 0.2], T=270), attribute)
    source.method = "skarboviichuk"
    value = source(270, 1e5, ws=[0.8, 0.2])
    for restored in (pickle.loads(pickle.dumps(source)), through_json(source)):
        assert restored.prop_cached is None and restored.method == "skarboviichuk"
        assert restored(270, 1e5, ws=[0.8, 0.2]) == value


MODELS = [
    plugin.ExtendedUNIQUAC(["NaCl", "water", "CaCl2", "KCl"], 265.0, [0.02, 0.95, 0.02, 0.01]),
    plugin.ExtendedUNIQUAC(["water", "NaCl", "ethanol"], 280.0, np.array([0.95, 0.03, 0.02])),
    plugin.Pitzer(["water", "MgCl2", "ethanol", "sucrose"], 330.0, [0.92, 0.03, 0.04, 0.01]),
]


@pytest.mark.parametrize("model", MODELS)
def test_gibbs_excess_agrees_with_finite_differences(model):
    T, xs, R = model.T, np.array(model.xs), thermo.activity.R

    def by_T(f, step=0.05):
        return (np.array(f(model.to_T_xs(T + step, model.xs))) - f(model.to_T_xs(T - step, model.xs))) / (
            2 * step
        )

    def by_amounts(f):
        sides = [
            [np.array(f(model.to_T_xs(T, n / n.sum()), n.sum())) for n in (xs + d, xs - d)]
            for d in 1e-6 * np.eye(model.N)
        ]
        return np.transpose([(up - down) / 2e-6 for up, down in sides])

    assert np.log(model.gammas()) == pytest.approx(by_amounts(lambda m, n: n * m.GE() / (R * T)), abs=1e-6)
    assert model.HE() == pytest.approx(-(T**2) * by_T(lambda m: m.GE() / m.T), rel=1e-4)
    assert model.CpE() == pytest.approx(by_T(lambda m: m.HE()), rel=1e-4)
    assert model.dgammas_dT() == pytest.approx(by_T(lambda m: m.gammas()), rel=1e-4)
    assert np.array(model.dgammas_dns()) == pytest.approx(
        by_amounts(lambda m, _: m.gammas()), rel=1e-5, abs=1e-7
    )
    assert all(np.isfinite(getattr(model, name)()).all() for name in model._point_properties)
    assert type(model.gammas()) is type(model.xs)


@pytest.mark.parametrize("model", MODELS)
def test_gibbs_excess_survives_storage_without_its_cache(model):
    model.gammas()
    assert not any(key.startswith("_") for key in model.as_json()["pyid_0"])
    for restored in (pickle.loads(pickle.dumps(model)), through_json(model)):
        assert restored == model and list(restored.gammas()) == list(model.gammas())


def test_gibbs_excess_gives_the_water_activity_and_minds_its_input():
    model = plugin.ExtendedUNIQUAC(components=["water", "NaCl"], T=263.15, xs=[0.95, 0.05])
    w = zs_to_ws(model.xs, [18.01528, 58.44277])[1]
    assert 0.95 * model.gammas()[0] == pytest.approx(Brine(NaCl=w).water_activity(263.15, "extended_uniquac"))
    assert model != plugin.ExtendedUNIQUAC(["water", "CaCl2"], 263.15, [0.95, 0.05])
    assert model.to_T_xs(280, [1.0, 0.0]).gammas()[0] == pytest.approx(1)
    for components, xs, message in (
        (["water", "CaCl2", "ethanol"], None, "no parameters"),
        (["NaCl", "KCl"], None, "must be water and"),
        (["water", "NaCl"], [95, 5], "add up to 1"),
    ):
        with pytest.raises(BrineError, match=message):
            plugin.ExtendedUNIQUAC(components, xs=xs)
