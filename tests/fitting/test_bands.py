"""A fit's band must hold about 19 new measurements in 20. The true values come from CoolProp's fluids."""

import warnings

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, BrineWarning, compare, fitting

CoolProp = pytest.importorskip("CoolProp.CoolProp")

#: The highest mass fraction of each. CoolProp's MgCl2 is wrong past the eutectic: its viscosity soars.
FLUIDS = {"MGL": 0.6, "MPG": 0.6, "MEA": 0.6, "MCA": 0.3, "MKA": 0.45, "MAM": 0.3, "MMG": 0.21, "MEG": 0.6}
KEYS = {"density": "D", "viscosity": "V", "heat_capacity": "C", "thermal_conductivity": "L"}
NOISE = {"density": 3e-4, "viscosity": 0.01, "heat_capacity": 0.004, "thermal_conductivity": 0.007}


def grid(T, w):
    return [each.ravel() for each in np.meshgrid(T, w)]


#: Each design gives shares of the spans of temperature and concentration.
DESIGNS = {
    "two strengths": lambda rng: grid(np.linspace(0, 1, 6), [0, 1]),
    "two temperatures": lambda rng: grid([0, 1], np.linspace(0, 1, 5)),
    "uneven": lambda rng: grid([0, 0.05, 0.1, 1], [0, 0.08, 1]),
    "scattered": lambda rng: [np.append([0, 0, 1, 1], rng.random(4)), np.append([0, 1, 0, 1], rng.random(4))],
    "five points": lambda rng: grid(np.linspace(0, 1, 5), [1]),
    "good": lambda rng: grid(np.linspace(0, 1, 6), np.linspace(0, 1, 5)),
}


def simulate(design, property, seed, noise=1.0):
    """For each fluid: the share of new measurements within the band, and the band over the noise."""
    rng, found = np.random.default_rng(seed), []
    for fluid, w_max in FLUIDS.items():

        def measure(a, b, fluid=fluid, w_max=w_max):
            T, w = 269.0 + 32 * a, w_max * (0.35 + 0.63 * b)
            true = [
                CoolProp.PropsSI(KEYS[property], "T", t, "P", 1e5, f"INCOMP::{fluid}[{x}]")
                for t, x in zip(T, w)
            ]
            return T, w, true * (1 + noise * NOISE[property] * rng.standard_normal(len(T)))

        a, b = DESIGNS[design](rng)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", BrineWarning)
            try:
                fit = fitting.fit(dict(zip(("T", "x", property), measure(a, b))), "x")
            except BrineError:
                continue
        T, w, new = measure(rng.random(60), rng.uniform(b.min(), b.max(), 60))
        brine = fit.brine(w)
        band = brine.uncertainty(property, T)
        found.append((np.mean(abs(new / getattr(brine, property)(T) - 1) <= band), band[0] / NOISE[property]))
    assert len(found) >= 6
    return np.array(found)


@pytest.mark.parametrize("design", DESIGNS)
def test_the_band_holds_on_every_design(design):
    held, widths = np.vstack([simulate(design, property, seed) for seed, property in enumerate(KEYS)]).T
    assert held.mean() >= 0.95
    if design == "good":  # a perfect band would be 1.96 times the noise
        assert np.median(widths) < 3.2


def test_a_few_freezing_points_give_a_band_that_holds_and_is_of_use(root):
    rng, held, widths = np.random.default_rng(1), [], []
    for fluid, w_max in FLUIDS.items():
        for count in (3, 4, 6):
            w = w_max * 0.75 * np.append(np.linspace(0.3, 1, count), rng.uniform(0.3, 1, 30))
            T = [CoolProp.PropsSI("T_freeze", "T", 290, "P", 1e5, f"INCOMP::{fluid}[{x}]") for x in w]
            T += 0.15 * rng.standard_normal(len(w))
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", BrineWarning)
                brine = fitting.fit({"x": w[:count], "freezing_point": T[:count]}, "x").brine(w[count:])
            band = brine.uncertainty("freezing_point")
            held.append(np.mean(abs(brine.freezing_point() - T[count:]) <= band))
            widths.append(band[0])
    assert np.mean(held) >= 0.95 and np.median(widths) < 2
    assert fitting.fit(root / "examples/lab_data.csv").brine(0.35).uncertainty("freezing_point") < 4


def test_two_strengths_give_a_wide_band_and_a_warning():
    T, w = grid(np.linspace(275, 330, 8), [0.2, 0.6])
    with pytest.warns(BrineWarning, match="too few concentrations"):
        fit = fitting.fit({"T": T, "x": w, "viscosity": Brine(glycerol=w).viscosity(T)}, "x")
    error = fit.brine(0.4).viscosity(300) / Brine(glycerol=0.4).viscosity(300) - 1
    assert 0.02 < abs(error) < fit.brine(0.4).uncertainty("viscosity", 300)


def test_data_far_from_our_model_get_a_warning():
    T = np.linspace(265, 300, 6)
    wrong = {"T": T, "NaCl": 0.2, "viscosity": 100 * Brine(NaCl=0.2).viscosity(T)}
    with pytest.warns(BrineWarning, match="is 100 times that of our model"):
        fitting.fit(wrong, "NaCl", method="lab")
    with pytest.warns(BrineWarning, match="is 100 times that of our model"):
        compare.rank("viscosity", {"T": T, "NaCl": 0.2, "value": wrong["viscosity"]})


def test_a_viscosity_that_rises_with_temperature_gets_a_warning():
    T = np.linspace(265, 300, 6)
    with pytest.warns(BrineWarning, match="rises with temperature"):
        fitting.fit({"T": T[::-1], "viscosity": Brine(NaCl=0.2).viscosity(T)}, "product")


def test_a_fit_of_one_solute_says_why_it_does_not_apply_to_a_mixture():
    T = np.linspace(265, 300, 6)
    data = {"T": T, "CaCl2": 0.2, "viscosity": Brine(CaCl2=0.2).viscosity(T)}
    fit = fitting.fit(data, "CaCl2", method="lab").register()
    try:
        for call in (lambda brine: brine.using("lab"), lambda brine: brine.viscosity(280, "lab")):
            with pytest.raises(BrineError, match="a fit of CaCl2 alone in water"):
                call(Brine(NaCl=0.02, CaCl2=0.2))
    finally:
        fit.unregister()
