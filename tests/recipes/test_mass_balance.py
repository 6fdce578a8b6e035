"""`recipes.make` against mass balances that are worked by hand."""

import pickle

import pytest

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, recipes
from tests.pipe.test_results import near, table
from tools import fixtures

CALCIUM, MIXED = Brine(CaCl2=0.25), Brine(NaCl=0.05, CaCl2=0.2)
#: The mass fraction of CaCl2 in its dihydrate, from the molar masses.
DIHYDRATE = 110.98 / (110.98 + 2 * 18.015)


@pytest.mark.parametrize(
    ("assay", "fraction"),
    [
        (None, 1),
        (0.77, 0.77),
        ("CaCl2.2H2O", DIHYDRATE),
        ({"calcium chloride": 0.94}, 0.94),
        ({"CaCl2": "calcium chloride dihydrate"}, DIHYDRATE),
    ],
)
def test_a_new_batch(assay, fraction):
    recipe = recipes.make(CALCIUM, mass=800, assay=assay)
    assert recipe.products == pytest.approx({"CaCl2": 200 / fraction}, rel=1e-4)
    assert (recipe.water, recipe.final_mass) == pytest.approx((800 - 200 / fraction, 800), rel=1e-4)
    assert recipe.T_first_solid == pytest.approx(CALCIUM.freezing_point()) and recipe.T_mixed > recipe.T


@pytest.mark.parametrize("assay", ["CaCl2.2H2O", {"CaCl2": "CaCl2.2H2O", "NaCl": 1}])
def test_a_mixture_with_one_hydrate(assay):
    recipe = recipes.make(MIXED, mass=1000, assay=assay)
    assert recipe.products == pytest.approx({"NaCl": 50, "CaCl2": 200 / DIHYDRATE}, rel=1e-4)
    assert recipe.water == pytest.approx(950 - 200 / DIHYDRATE, rel=1e-4)
    assert recipe.product_names == {"NaCl": "NaCl", "CaCl2": "CaCl2.2H2O"}


def test_a_volume_is_converted_with_the_density_at_T():
    # The CRC Handbook gives 1147.8 kg/m³ for 20 % NaCl at 20 °C.
    brine = Brine(NaCl=0.2)
    assert recipes.make(brine, volume=2, T=293.15).mass == pytest.approx(2 * 1147.8, rel=1e-3)
    assert recipes.make(brine, volume=2, T=263.15).mass == pytest.approx(2 * brine.density(263.15))
    correction = recipes.make(Brine(NaCl=0.1), volume=2, T=293.15, current=brine)
    assert (correction.mass, correction.water) == pytest.approx((2 * 1147.8, 2 * 1147.8), rel=1e-3)


def test_a_top_up():
    # 1000 × 0.20 + 0.75 x = 0.25 (1000 + x) gives x = 100.
    recipe = recipes.make(CALCIUM, mass=1000, assay=0.75, current=Brine(CaCl2=0.2))
    assert (recipe.products["CaCl2"], recipe.water, recipe.final_mass) == pytest.approx((100, 0, 1100))
    assert recipes.make(CALCIUM, mass=750, current=Brine()).products == pytest.approx({"CaCl2": 250})
    assert recipes.make(CALCIUM, mass=750, current=CALCIUM).final_mass == 750


def test_a_dilution():
    # 300 kg of solute is 25 % of 1200 kg.
    recipe = recipes.make(CALCIUM, mass=1000, current=Brine(CaCl2=0.3))
    assert (recipe.products["CaCl2"], recipe.water, recipe.final_mass) == pytest.approx((0, 200, 1200))
    assert recipe.notes == () and "product" not in str(recipe)


def test_a_pure_liquid_is_also_given_by_volume():
    brine = Brine.from_concentration("volume", propylene_glycol=0.4)
    recipe = recipes.make(brine, volume=1, T=293.15)
    assert recipe.product_volumes == recipe.volume_fractions | {"propylene_glycol": pytest.approx(0.4)}
    assert recipes.make(brine, volume=1, assay=0.95).product_volumes == {}


def test_pure_water_and_a_fit_that_is_not_registered():
    water = recipes.make(Brine(), mass=5)
    assert (water.water, water.products) == (5, {}) and str(water)
    fitted = recipes.make(fixtures.brines()["solute"], mass=100, assay={"coolant": 0.5})
    assert (fitted.products["coolant"], fitted.water) == pytest.approx((70, 30))


def test_rows_have_unique_labels_and_convert_their_units():
    recipe = recipes.make(Brine(NaCl=0.05, ethanol=0.1, propylene_glycol=0.1), mass=1000)
    us = table(recipe, "us")
    assert us["mass of NaCl product to add"] == near(50 / 0.45359237, "lb")
    assert us["concentration of ethanol by mass"] == near(10, "% by mass")
    assert us["volume of ethanol to add"] == (pytest.approx(100 / 0.7893 / 3.785412, rel=1e-3), "gal")
    assert table(recipe, "metric")["freezing point"] == near(recipe.freezing_point - 273.15, "°C")
    assert table(recipes.make(CALCIUM, mass=1000, current=Brine(CaCl2=0.3)), "si")["water to add"] == near(
        200, "kg"
    )


def test_a_brine_that_is_not_liquid_at_T_warns_and_the_recipe_keeps_the_warning():
    with pytest.warns(BrineWarning, match="not all liquid") as issued:
        recipe = recipes.make(Brine(NaCl=0.1), mass=1, T=260)
    restored = pickle.loads(pickle.dumps(recipe))
    assert restored == recipe and restored.warnings == (str(issued[0].message),)
    assert hash(restored) == hash(recipe) and recipes.make(Brine(NaCl=0.1), mass=1).warnings == ()


@pytest.mark.parametrize(
    ("brine", "changes", "message"),
    [
        ("CaCl2", {}, "Brine"),
        (Brine(NaCl=[0.1, 0.2]), {}, "Brine"),
        (CALCIUM, {"mass": None}, "exactly one"),
        (CALCIUM, {"volume": 1}, "exactly one"),
        (CALCIUM, {"mass": -1}, "mass"),
        (CALCIUM, {"mass": [1, 2]}, "mass"),
        (CALCIUM, {"T": 20}, "kelvin"),
        (CALCIUM, {"assay": 77}, r"0\.77"),
        (CALCIUM, {"assay": 0}, "assay"),
        (CALCIUM, {"assay": [0.7, 0.8]}, "assay"),
        (CALCIUM, {"assay": 0.2}, "too weak"),
        (CALCIUM, {"assay": "MgCl2.6H2O"}, "has no MgCl2"),
        (CALCIUM, {"assay": {"CaCl2.2H2O": 0.98}}, "is a hydrate"),
        (CALCIUM, {"assay": {"CaCl2": 0.7, "calcium chloride": 0.8}}, "twice"),
        (MIXED, {"assay": 0.77}, "which of the brine's solutes"),
        (MIXED, {"assay": {"NaCl": "CaCl2.2H2O"}}, "contains no NaCl"),
        (CALCIUM, {"current": MIXED}, "cannot remove NaCl"),
        (CALCIUM, {"current": 0.2}, "Brine"),
    ],
)
def test_bad_input(brine, changes, message):
    with pytest.raises(BrineError, match=message):
        recipes.make(brine, **{"mass": 100} | changes)


def test_a_top_up_with_a_product_that_is_weaker_than_the_target_raises():
    with pytest.raises(OutOfRangeError, match=r"below 0\.22"):
        recipes.make(CALCIUM, mass=100, assay=0.22, current=Brine(CaCl2=0.2))
