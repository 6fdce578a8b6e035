"""`formulate` against a grid that uses only `Brine.table`, and the simple additions to a bath."""

import json
import pickle
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

from brine_thermo import (
    Brine,
    BrineError,
    BrineWarning,
    OutOfRangeError,
    PhaseError,
    fitting,
    recipes,
    solubility,
)
from brine_thermo.cli import main
from brine_thermo.solutes import canonical

pytestmark = pytest.mark.filterwarnings("ignore:The freezing point of .* is uncertain")
PRICES = {
    "NaCl": 0.1,
    "KCl": 0.4,
    "CaCl2": 0.5,
    "MgCl2": 0.35,
    "ethanol": 0.9,
    "glycerol": 0.7,
    "sucrose": 0.05,
}


def liquid_grid(solutes, T, margin, limits, steps=36):
    axes = [np.linspace(*limits.get(name, (0, canonical(name).w_max)), steps) for name in solutes]
    w = np.array([each.ravel() for each in np.meshgrid(*axes)])
    table = Brine(dict(zip(solutes, w[:, w.sum(axis=0) < 0.75]))).table(T)
    return table[table.mu.notna() & ~(table.T_first_solid > T - margin)]


@pytest.mark.parametrize("seed", range(8))
def test_no_grid_point_is_better(seed):
    rng = np.random.default_rng(seed)
    solutes = [
        "CaCl2" if seed % 2 else "ethanol",
        *rng.choice(["NaCl", "KCl", "MgCl2", "glycerol", "sucrose"], 1 + (seed < 3), replace=False),
    ]
    T, margin = rng.uniform(246, 266), rng.uniform(0, 5)
    limits = {solutes[1]: (rng.uniform(0, 0.02), rng.uniform(0.05, 0.2))} if seed % 3 else {}
    grid, prices = liquid_grid(solutes, T, margin, limits), {name: PRICES[name] for name in solutes}
    goals = {
        "viscosity": grid.mu,
        "cost": sum(grid[name] * price for name, price in prices.items()),
        "solutes": grid[solutes].sum(axis=1),
        (lambda brine: brine.at(T).Pr): grid.Pr,
    }
    for minimize, values in goals.items():
        bath = recipes.formulate(solutes, T, margin=margin, minimize=minimize, limits=limits, prices=prices)
        assert 0.8 * values.min() < bath.value <= values.min() * (1 + 1e-9)
        assert bath.brine.crystallization().T <= T - margin + 1e-9 and bath.viscosity == bath.brine.viscosity(
            T
        )
        assert all(low <= bath.brine.composition[name] <= high for name, (low, high) in limits.items())


def test_the_search_crosses_the_maximum_in_the_viscosity_of_ethanol():
    limits = {"NaCl": (0, 0.08)}
    bath = recipes.formulate(["NaCl", "ethanol"], 250.0, margin=5, limits=limits)
    assert bath.value <= liquid_grid(["NaCl", "ethanol"], 250.0, 5, limits, 150).mu.min()
    assert bath.brine.composition["ethanol"] > 0.5


def test_one_solute_gives_the_brine_of_that_freezing_point():
    bath = recipes.formulate(["CaCl2"], 250.0, margin=4)
    exact = Brine.from_freezing_point("CaCl2", 246.0)
    assert dict(bath.brine.composition) == pytest.approx(dict(exact.composition), abs=1e-5)
    assert (bath.limited_by, bath.estimate) == ("ice", "")
    assert bath.freezing_band == pytest.approx(exact.uncertainty("freezing_point"), rel=1e-3)


def test_six_solutes_beat_every_three_and_give_the_same_answer_each_time():
    prices = {name: price for name, price in PRICES.items() if name != "sucrose"}
    job = {"T": 242.0, "minimize": "cost"}
    bath = recipes.formulate(list(prices), prices=prices, **job)
    assert (
        bath
        == recipes.formulate(list(prices)[::-1], prices=prices, **job)
        == pickle.loads(pickle.dumps(bath))
    )
    for three in (["NaCl", "KCl", "MgCl2"], ["NaCl", "CaCl2", "MgCl2"], ["NaCl", "CaCl2", "ethanol"]):
        assert (
            bath.value <= recipes.formulate(three, prices={x: prices[x] for x in three}, **job).value + 1e-7
        )


def test_the_result_names_what_binds_what_is_estimated_and_the_hazards():
    bath = recipes.formulate(
        ["NaCl", "ethanol"], 250.0, margin=5, minimize="solutes", limits={"NaCl": (None, 0.08)}
    )
    assert bath.limited_by == "ice and the upper limit of NaCl" and "freezing point" in bath.estimate
    assert bath.hazards["ethanol"] == "flammable" and "flammable" in str(bath)
    assert ("limited by", bath.limited_by, "") in bath.rows()
    with pytest.warns(BrineWarning, match="uncertain by"):
        recipes.formulate(["NaCl", "ethanol"], 250.0, margin=0.5)
    cheapest = recipes.formulate(["NaCl", "CaCl2"], 248.0, minimize="cost", prices={"NaCl": 1, "CaCl2": 9})
    assert cheapest.limited_by == "ice and NaCl.2H2O"
    assert cheapest.brine.saturation(245.0)["NaCl.2H2O"] == pytest.approx(0, abs=1e-4)


def test_pairs_that_cannot_be_mixed_are_left_out_with_a_note():
    bath = recipes.formulate(["CaCl2", "K2CO3", "skim_milk"], 255.0)
    assert bath.value == min(recipes.formulate([name], 255.0).value for name in ("CaCl2", "K2CO3"))
    assert ["skim_milk" in bath.notes[0], "precipitates" in bath.notes[1]] == [True, True]
    with pytest.raises(BrineError, match="lower limits require CaCl2 with K2CO3"):
        recipes.formulate(["CaCl2", "K2CO3"], 255.0, limits={"CaCl2": (0.1, None), "K2CO3": (0.1, None)})


@pytest.mark.parametrize(
    ("solutes", "T"), [(["NaCl"], 240.0), (["NaCl", "KCl"], 245.0), (["KCl", "sucrose"], 200.0)]
)
def test_a_target_that_cannot_be_met_says_how_cold_the_solutes_go(solutes, T):
    with pytest.raises(OutOfRangeError, match="the coldest bath is at") as raised:
        recipes.formulate(solutes, T, margin=2)
    coldest = raised.value.limit
    assert recipes.formulate(solutes, coldest, margin=2).T_first_solid <= coldest - 2
    assert liquid_grid(solutes, coldest - 0.1, 2, {}, steps=150).empty
    if solutes == ["NaCl"]:  # the handbook eutectic is at -21.1 °C
        assert coldest - 2 == pytest.approx(252.05, abs=0.2)


def test_another_model_keeps_to_its_own_range():
    bath = recipes.formulate(
        ["NaCl", "ethanol"],
        256.0,
        minimize="cost",
        prices={"NaCl": 9, "ethanol": 1},
        model="extended_uniquac",
    )
    assert bath.brine.composition["ethanol"] == pytest.approx(0.07, abs=1e-5) and "range" in bath.limited_by
    assert Brine(bath.brine.composition).freezing_point("extended_uniquac") == pytest.approx(253.0, abs=1e-3)


def test_a_fitted_solute_competes_alone(root):
    fit = fitting.fit(root / "examples/lab_data.csv").register()
    try:
        bath = recipes.formulate(["my_coolant", "glycerol"], 262.0)
    finally:
        fit.unregister()
    assert bath.brine.composition["glycerol"] == 0 and bath.freezing_point == pytest.approx(259.0, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "match"),
    [
        ({"solutes": []}, "1 to 8"),
        ({"solutes": ["NaCl", "salt"]}, "twice"),
        ({"T": -25}, "kelvin"),
        ({"margin": -1}, "margin"),
        ({"margin": 270}, "difference"),
        ({"minimize": "price"}, "Unknown quantity"),
        ({"minimize": "cost"}, "price"),
        ({"minimize": lambda brine: "low"}, "one number"),
        ({"minimize": lambda brine: brine.viscosity(200.0)}, "no value"),
        ({"prices": {"NaCl": 1}}, "no price for CaCl2"),
        ({"limits": {"KCl": (0, 0.1)}}, "not one of the solutes"),
        ({"limits": {"NaCl": 0.1}}, "lowest and a highest"),
        ({"limits": {"NaCl": (0, 10)}}, "limit of NaCl"),
        ({"limits": {"NaCl": (0.2, 0.1)}}, "above its highest"),
        ({"limits": {"NaCl": (0.2, 0.3), "CaCl2": (0.2, 0.3)}}, "any higher temperature"),
        ({"model": "unifac"}, "Unknown activity model"),
        ({"model": 3}, "fit_activity"),
    ],
)
def test_bad_input(changes, match):
    with pytest.raises(BrineError, match=match):
        recipes.formulate(**{"solutes": ["NaCl", "CaCl2"], "T": 255.0} | changes)


def test_the_plot_marks_the_optimum_in_the_feasible_region():
    bath = recipes.formulate(["NaCl", "CaCl2", "ethanol"], 250.0)
    assert len(bath.plot().axes) == 3
    lines = {
        line.get_label(): line for line in recipes.formulate(["NaCl", "CaCl2"], 250.0).plot().axes[0].lines
    }
    x, y = (np.asarray(each) / 100 for each in lines["feasible"].get_data())
    assert len(x) > 100 and (Brine(NaCl=x, CaCl2=y).crystallization().T <= 247.0 + 1e-6).all()
    assert {"ice", "NaCl.2H2O", "optimum"} <= lines.keys()
    with pytest.raises(BrineError, match="two or three"):
        recipes.formulate(["NaCl"], 260.0).plot()


@pytest.mark.parametrize("method", [None, "extended_uniquac"])
def test_adding_a_solute_keeps_the_ratio_of_the_bath(method):
    T = np.array([262.0, 256.0])
    brine = Brine.from_freezing_point("CaCl2", T, method, base=Brine(NaCl=0.08, KCl=0.01))
    w = brine.composition
    assert brine.freezing_point() == pytest.approx(T, abs=1e-7)
    assert w["NaCl"] / (1 - w["CaCl2"]) == pytest.approx(0.08) and w["KCl"] / w["NaCl"] == pytest.approx(
        1 / 8
    )
    for base in (Brine(), Brine(CaCl2=0.05), Brine(NaCl=0.0)):
        again = Brine.from_freezing_point("CaCl2", 256.0, base=base).composition["CaCl2"]
        assert again == pytest.approx(Brine.from_freezing_point("CaCl2", 256.0).composition["CaCl2"])


def test_an_addition_that_cannot_work_says_why():
    with pytest.raises(OutOfRangeError, match="already freezes"):
        Brine.from_freezing_point("ethanol", 270.0, base=Brine(NaCl=0.1))
    with pytest.raises(PhaseError, match="solid KCl forms before ice") as raised:
        Brine.from_freezing_point("KCl", 240.0, base=Brine(NaCl=0.1))
    assert Brine.from_freezing_point("KCl", raised.value.limit + 0.01, base=Brine(NaCl=0.1))
    with pytest.raises(BrineError, match="precipitates"):
        Brine.from_freezing_point("K2CO3", 255.0, base=Brine(CaCl2=0.1))
    with pytest.raises(PhaseError, match="solid NaCl forms first"):
        solubility("CaCl2", 293.15, base=Brine(NaCl=0.15))
    with pytest.raises(PhaseError, match="contains ice"):
        solubility("KCl", 255.0, base=Brine(NaCl=0.05))


@pytest.mark.parametrize(("solute", "base"), [("NaCl", {"CaCl2": 0.15}), ("KCl", {"NaCl": 0.1, "KCl": 0.02})])
def test_the_solubility_in_a_bath_is_the_liquid_over_an_excess_of_solid(solute, base):
    overall = {name: 0.75 * x for name, x in base.items()}
    overall[solute] = overall.get(solute, 0.0) + 0.25
    state = Brine(overall).equilibrium(np.array([280.0, 320.0]))
    assert list(state.solids) == [solute] or not any(
        np.any(kg) for name, kg in state.solids.items() if name != solute
    )
    assert solubility(solute, [280.0, 320.0], base=Brine(base)) == pytest.approx(
        state.liquid.composition[solute], abs=1e-6
    )


@pytest.mark.parametrize("seed", range(10))
def test_a_mixed_bath_is_corrected_with_the_least_additions(seed):
    now, target = (
        dict(zip(("NaCl", "CaCl2"), x)) for x in np.random.default_rng(seed).uniform(0, 0.1, (2, 2))
    )
    recipe = recipes.make(Brine(target), mass=500, current=Brine(now), assay={"CaCl2": 0.77})
    for name, assay in (("NaCl", 1.0), ("CaCl2", 0.77)):
        assert (500 * now[name] + assay * recipe.products[name]) / recipe.final_mass == pytest.approx(
            target[name]
        )
    assert min(recipe.water, *recipe.products.values()) == 0


def run(line):
    done = CliRunner().invoke(main, shlex.split(line))
    return json.loads(done.stdout) if done.exit_code == 0 else done.stderr


def test_the_commands(tmp_path):
    job = "formulate NaCl CaCl2 -T -25C --json"
    printed = run(
        f"{job} --margin 9F --minimize cost --price NaCl=1 --price CaCl2=4 --limit NaCl=1%:5% --plot "
        f"{tmp_path}/a.png"
    )
    bath = recipes.formulate(
        ["NaCl", "CaCl2"],
        248.15,
        margin=5,
        minimize="cost",
        prices={"NaCl": 1, "CaCl2": 4},
        limits={"NaCl": (0.01, 0.05)},
    )
    assert printed["brine"] == pytest.approx(dict(bath.brine.composition)) and (tmp_path / "a.png").exists()
    assert "--limit ethanol=10%" in run(f"{job} --limit NaCl") and "--price NaCl=0.1" in run(
        f"{job} --price NaCl=$1"
    )
    recipe = run("mix ethanol --base NaCl=10% --freezing-point -15C --batch 900kg --json")
    assert recipe["freezing_point"] == pytest.approx(258.15) and recipe["products"]["NaCl"] == 0
    assert recipe["mass_fractions"]["NaCl"] * (900 + recipe["product"]) == pytest.approx(90)
    for product in ("CaCl2.2H2O", "CaCl2 --assay 77%"):
        recipe = run(f"mix {product} --base NaCl=10% --freezing-point 250K --json")
        assert recipe["freezing_point"] == pytest.approx(250.0) and recipe["products"]["NaCl"] == 0
    flaked = Brine.from_freezing_point("CaCl2.2H2O", 250.0, base=Brine(NaCl=0.1)).composition
    assert flaked["NaCl"] == pytest.approx(0.1 * (1 - flaked["CaCl2"] * 147.01 / 110.98), rel=1e-4)
    assert "--base needs" in run("mix ethanol --base NaCl=10%")
