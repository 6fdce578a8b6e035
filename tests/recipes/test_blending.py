"""`recipes.combine`, and the temperature after mixing in a recipe."""

import pytest

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, recipes

T = 298.15


@pytest.mark.parametrize(
    ("product", "solute", "share", "w", "heat"),
    [  # The heat absorbed per kg of anhydrous solute at 25 °C is from the NBS Tables (Wagman et al. 1982).
        ("NaCl", "NaCl", 1, 0.1778, 40.16e3),
        ("KCl", "KCl", 1, 0.1420, 220.3e3),
        ("CaCl2", "CaCl2", 1, 0.1977, -678.2e3),
        ("CaCl2.2H2O", "CaCl2", 110.98 / 147.01, 0.2911, -329.9e3),
        ("CaCl2.6H2O", "CaCl2", 110.98 / 219.08, 0.1977, 196.9e3),
        ("MgCl2.6H2O", "MgCl2", 95.21 / 203.30, 0.1745, -95.79e3),
        ("LiCl", "LiCl", 1, 0.04495, -843.0e3),
        ("ethanol", "ethanol", 1, 0.2036, -153.8e3),
    ],
)
def test_the_temperature_follows_the_measured_heat_of_solution(product, solute, share, w, heat):
    batch = recipes.combine([(w / share, product, T), (1 - w / share, "water", T)])
    brine = Brine({solute: w})
    assert batch.brine.composition[solute] == pytest.approx(w, rel=1e-4) and batch.mass == pytest.approx(1)
    assert batch.T == pytest.approx(T - w * heat / brine.heat_capacity((T + batch.T) / 2), abs=0.7)


def test_salt_on_ice_reaches_the_eutectic():
    batch = recipes.combine([(3, "ice", 273.15), (1, "NaCl", 273.15)])
    assert batch.T == pytest.approx(251.95, abs=0.2) and 0 < batch.state.liquid_fraction < 1


def test_ice_in_warm_water_by_hand():
    batch = recipes.combine([(9, Brine(), 293.15), (1, "Ice", 263.15)])
    assert batch.T - 273.15 == pytest.approx((9 * 4.19 * 20 - 333.6 - 10 * 2.06) / (10 * 4.2), abs=0.05)


def test_the_order_of_mixing_does_not_matter():
    parts = [(5, Brine(NaCl=0.2), 270.0), (1, "KMgCl3.6H2O", 290.0), (4, "ice", 250.0)]
    first = recipes.combine(parts[:2])
    stepwise = recipes.combine([(first.mass, first.brine, first.T), parts[2]])
    assert stepwise.T == pytest.approx(recipes.combine(parts).T, abs=1e-5)
    assert ("mass of the batch", 10, "kg") in stepwise.rows()


def test_the_batch_keeps_the_methods_of_its_brines():
    uniquac = Brine(NaCl=0.1).using("extended_uniquac")
    batch = recipes.combine([(1, uniquac, 275.0), (1, "ice", 270.0)])
    assert batch.state.liquid.freezing_point("extended_uniquac") == pytest.approx(batch.T, abs=1e-6)
    for other in (Brine(NaCl=0.1), "ethylene_glycol"):
        with pytest.warns(BrineWarning, match="in place of 'extended_uniquac'"):
            assert "using" not in repr(recipes.combine([(9, uniquac, 275.0), (1, other, 275.0)]).brine)


def test_a_brine_beyond_the_range_is_flake_or_is_refused():
    flake = recipes.combine([(7, "water", T), (3, Brine(CaCl2=110.98 / 147.01), T)])
    assert flake.T == pytest.approx(recipes.combine([(7, "water", T), (3, "CaCl2.2H2O", T)]).T, abs=0.02)
    for assay, temperature in ((0.42, 293.15), (0.45, T), ("CaCl2.6H2O", 313.0)):
        liquor = recipes.make(Brine(CaCl2=0.25), mass=1, assay=assay, T=temperature)
        assert liquor.T_mixed is None and "is not a solid" in liquor.notes[0]


@pytest.mark.parametrize(
    ("parts", "kind", "message"),
    [
        ([], BrineError, "nothing to combine"),
        ([(1, "NaCl", T)], BrineError, "no water"),
        ([(1, "water")], BrineError, r"In part 1: Each part must be \(mass, what, T\)"),
        ([(1, 0.2, T)], BrineError, "must be a Brine or a name"),
        ([(-1, "water", T)], BrineError, "mass must be"),
        ([(1, "water", T), (1, "ice", 280.0)], PhaseError, "In part 2: The ice .* melts"),
        ([(1, "water", 260.0)], PhaseError, "frozen"),
        ([(1, "water", T), (1, "CaCl2.6H2O", 320.0)], PhaseError, "melts"),
        ([(1, "water", T), (1, "CaCl2.3H2O", T)], BrineError, "Choose from: CaCl2, CaCl2.H2O"),
        ([(1, "water", T), (0.1, "sea_salt", T)], BrineError, "heat of solution of pure sea_salt"),
        ([(1, Brine(NaCl=0.1).using("skarboviichuk"), T)], BrineError, "heat of mixing"),
        ([(60, Brine(ethanol=0.4), 313.15), (18, "CaCl2", 313.15)], OutOfRangeError, "would boil"),
        ([(7, "water", T), (3, "MgCl2", T)], OutOfRangeError, "may boil"),
    ],
)
def test_bad_parts(parts, kind, message):
    with pytest.raises(kind, match=message):
        recipes.combine(parts)


def test_a_recipe_gives_the_temperature_for_the_grade_that_is_used():
    def rise(assay):
        return recipes.make(Brine(CaCl2=0.25), mass=1, assay=assay, T=T).T_mixed - T

    assert rise("CaCl2.6H2O") == pytest.approx(-18, abs=1)
    assert rise(0.77) / 25 == pytest.approx(1.2, abs=0.05)
    assert 0 < rise(0.35) < rise("CaCl2.2H2O") < rise(0.77) < rise(0.94) < rise(1.0)


def test_a_recipe_says_why_it_has_no_temperature_and_what_stays_solid():
    hot = recipes.make(Brine(MgCl2=0.3), mass=1)
    assert hot.T_mixed is None and "may boil" in hot.notes[0]
    assert "solid KCl" in str(recipes.make(Brine(KCl=0.24), mass=1))


def test_a_recipe_warns_of_an_existing_batch_that_is_not_liquid():
    for current, temperature in ((Brine(NaCl=0.35), T), (Brine(NaCl=0.05), 260.0)):
        with pytest.warns(BrineWarning, match="existing batch is not all liquid"):
            recipes.make(Brine(NaCl=0.2), mass=1000, current=current, T=temperature)
    with pytest.raises(BrineError, match="too hot"):
        recipes.make(Brine(NaCl=0.2), mass=1000, T=500)
