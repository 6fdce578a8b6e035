"""Readings of hydrometers and refractometers."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, BrineWarning, recipes
from brine_thermo.solutes import built_in


def test_hydrometer_scales():
    eutectic = Brine(NaCl=0.233)
    assert recipes.hydrometer(eutectic, scale="salometer") == pytest.approx(88.3, abs=0.05)
    assert recipes.hydrometer(Brine()) == 1
    sg = recipes.hydrometer(eutectic)
    assert sg == pytest.approx(145 / (145 - recipes.hydrometer(eutectic, scale="Baumé")))
    for scale in ("sg", "baume", "salometer"):
        reading = recipes.hydrometer(Brine(CaCl2=0.18), 270, scale)
        assert recipes.from_hydrometer("CaCl2", reading, 270, scale).composition["CaCl2"] == pytest.approx(
            0.18
        )
    with pytest.raises(BrineError, match="Did you mean 'baume'"):
        recipes.hydrometer(eutectic, scale="beaume")


@pytest.mark.parametrize(
    ("solute", "w", "index"),
    [
        ("sucrose", 0.2, 1.36384), ("sucrose", 0.6, 1.44193),  # the definition of the Brix scale
        ("NaCl", 0.2, 1.3684), ("CaCl2", 0.3, 1.4124), ("ethylene_glycol", 0.4, 1.3728),  # CRC Handbook
    ],
)  # fmt: skip
def test_refractive_indices_agree_with_the_tables(solute, w, index):
    assert recipes.refractive_index(Brine({solute: w})) == pytest.approx(index, abs=2e-4)


@given(
    st.sampled_from([each for each in built_in() if "refraction" in each.data]),
    st.floats(0, 1),
    st.sampled_from(["brix", "index"]),
)
def test_a_reading_returns_to_its_strength(solute, share, scale):
    w = share * min(solute.w_max, 0.25 if solute.charges or solute.volatility else 1.0)
    reading = recipes.refractive_index(Brine({solute: w}), scale)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*looks like a refractive index|.*of methanol hardly")
        assert recipes.from_refractometer(solute.name, [reading], scale).composition[
            solute.name
        ] == pytest.approx([w], abs=1e-8)


def test_brix_is_per_cent_of_sucrose_and_zero_for_water():
    assert recipes.refractive_index(Brine(sucrose=[0, 0.3]), "brix").tolist() == pytest.approx([0, 30])
    assert recipes.refractive_index(Brine(NaCl=[0.0, 0.0])).tolist() == pytest.approx([1.33299] * 2)
    assert recipes.from_refractometer("MEG", -0.1) == Brine()


def test_the_index_of_a_mixture_is_near_the_sum_of_its_solutes_increments_by_volume():
    mixture = Brine(NaCl=0.08, glycerol=0.2)
    alone = [
        Brine.from_concentration("mass_per_volume", {name: x})
        for name, x in mixture.concentration("mass_per_volume").items()
    ]
    by_increments = sum(map(recipes.refractive_index, alone)) - recipes.refractive_index(Brine())
    assert recipes.refractive_index(mixture) == pytest.approx(by_increments, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recipes.from_refractometer("MPG", 60), "0 to 42"),
        (lambda: recipes.from_refractometer("MPG", [20, 26], "index"), "1.3330 to.*index 0"),
        (lambda: recipes.from_refractometer("NaCl", 35), "From water to 26"),
        (lambda: recipes.from_refractometer("methanol", 1.3428, "index"), "two strengths"),
        (lambda: recipes.from_refractometer("HCOOK", 20), "no data"),
        (lambda: recipes.from_refractometer("MPG", 20, "baume"), "refractometer scale"),
        (lambda: recipes.refractive_index(Brine(NaCl=0.1, skim_milk=0.1)), "no data"),
        (lambda: recipes.refractive_index(Brine(NaCl=0.29)), "past saturation"),
        (lambda: recipes.refractive_index(0.3), "must be a Brine"),
    ],
)
def test_a_reading_that_gives_no_strength_is_refused(call, message):
    with pytest.raises(BrineError, match=message):
        call()


def test_a_doubtful_reading_gives_a_warning():
    with pytest.warns(BrineWarning, match="hardly changes"):
        recipes.from_refractometer("ethanol", 1.3635, "index")
    with pytest.warns(BrineWarning, match="looks like a refractive index"):
        recipes.from_refractometer("MPG", 1.3712)
