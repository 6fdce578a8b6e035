"""Our activity models as thermo `GibbsExcess` models."""

import json
import pickle

import numpy as np
import pytest
import thermo
from chemicals import zs_to_ws

from brine_thermo import Brine, BrineError, plugin


def through_json(obj):
    return type(obj).from_json(json.loads(json.dumps(obj.as_json())))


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


def test_gibbs_excess_gives_the_water_activity_and_validates_its_input():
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
