"""Our methods in thermo's four liquid mixture properties."""

import json
import pickle

import pytest
import thermo
from thermo import ChemicalConstantsPackage, Mixture, Stream

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, plugin
from brine_thermo.plugin.properties import CLASSES

CALCIUM, SODIUM = ["water", "calcium chloride"], ["water", "sodium chloride"]


def four(mixture):
    return mixture.rho, mixture.mu, mixture.Cp, mixture.k


def through_json(obj):
    return type(obj).from_json(json.loads(json.dumps(obj.as_json())))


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


def test_thermos_own_methods_remain_available(registered):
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
        assert four(Mixture(IDs, ws=ws, T=T, P=1e6)) == pytest.approx(stock, rel=0.15)


def test_no_fallback_for_a_solid_or_for_a_method_chosen_by_name(registered):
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


@pytest.mark.parametrize("attribute", CLASSES)
def test_property_objects_survive_pickle_and_json(registered, attribute):
    source = getattr(Mixture(SODIUM, ws=[0.8, 0.2], T=270), attribute)
    source.method = "skarboviichuk"
    value = source(270, 1e5, ws=[0.8, 0.2])
    for restored in (pickle.loads(pickle.dumps(source)), through_json(source)):
        assert restored.prop_cached is None and restored.method == "skarboviichuk"
        assert restored(270, 1e5, ws=[0.8, 0.2]) == value
