"""Users' fits: on the papers' tables, and on a fluid that we do not ship, CoolProp's aqueous ammonia."""

import json
import math
import pickle
import re
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import thermo
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI

from brine_thermo import (
    Brine,
    BrineError,
    BrineWarning,
    OutOfRangeError,
    PhaseError,
    compare,
    fitting,
    immersion,
    pipe,
    plugin,
)
from brine_thermo.cli import main

KEYS = {"density": "D", "viscosity": "V", "heat_capacity": "C", "thermal_conductivity": "L"}
NOISE = {"density": 5e-4, "viscosity": 0.015, "heat_capacity": 0.005, "thermal_conductivity": 0.01}
LOOP = {"T_supply": 263.15, "T_return": 266.15, "duty": 1e5, "length": 100}
JOB = immersion.Food.named("shrimp"), immersion.Sphere(0.02)
BATH = {"T_brine": 263.15, "T_initial": 283.15, "T_target": 268.15, "refinement": 0.5}


def true(key, T, w):
    return np.array([PropsSI(key, "T", t, "P", 1e5, f"INCOMP::MAM[{x}]") for t, x in np.broadcast(T, w)])


def lab(temperatures=6, fractions=5, seed=0, name="ammonia"):
    random = np.random.default_rng(seed)
    T, w = (
        x.ravel() for x in np.meshgrid(np.linspace(261, 301, temperatures), np.linspace(0.1, 0.2, fractions))
    )
    noisy = {p: true(key, T, w) * random.normal(1, NOISE[p], T.size) for p, key in KEYS.items()}
    return pd.DataFrame({"T": T, name: w, **noisy, "freezing_point": true("T_freeze", 290, w)})


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


@pytest.fixture(scope="module")
def ammonia():
    return fitting.fit(lab(), "ammonia")


@pytest.fixture(scope="module")
def calcium():
    T, w = (x.ravel() for x in np.meshgrid([258.0, 268.0, 280.0, 293.0], [0.2, 0.24, 0.28]))
    values = 1.1 * Brine(CaCl2=w).viscosity(T)
    data = {
        "T": T,
        "calcium chloride": w,
        "viscosity": values,
        "freezing_point": Brine(CaCl2=w).freezing_point() + 2,
    }
    return fitting.fit(data, "CaCl2", method="lab")


@pytest.mark.parametrize(
    ("name", "table", "top", "printed"),
    [
        ("simion2015_nacl_density", 1, 1, 0.78899),
        ("simion2015_nacl_viscosity", 3, 1, 0.5442e-4),
        ("grigoras2016_cacl2_density", 1, 1, 0.232693),
        ("grigoras2016_cacl2_density", 2, 1, 0.370198),
        ("grigoras2016_cacl2_viscosity", 3, 0.295, 3.2745e-4),  # the paper left out its 29.9 % row
    ],
)
def test_the_papers_best_standard_errors(paper, name, table, top, printed):
    rows, property = paper(name).query("table == @table and w < @top"), name.rpartition("_")[2]
    fit = fitting.fit({"T": rows.T_K, "brine": rows.w, property: rows.iloc[:, 3]}, "brine")
    found, off = (
        fit.statistics.loc[property],
        getattr(fit.brine(rows.w), property)(rows.T_K) - rows.iloc[:, 3],
    )
    assert found.n == len(rows) and found.standard_error < 1.1 * printed
    assert found.standard_error == pytest.approx(math.sqrt((off**2).sum() / (len(rows) - found.terms)))
    assert found.R2 == pytest.approx(1 - (off**2).mean() / rows.iloc[:, 3].var(ddof=0))


@pytest.mark.filterwarnings("ignore:.*suspected outlier")
@pytest.mark.parametrize(("size", "mean", "worst"), [((4, 3), 1.0, 4.0), ((10, 8), 0.4, 1.5)])
def test_between_the_points_a_fit_is_better_than_its_noise(size, mean, worst):
    T, w = np.random.default_rng(9).uniform([261, 0.1], [301, 0.2], (100, 2)).T
    errors, inside = [], []
    for seed in range(4):
        brine = fitting.fit(lab(*size, seed), "ammonia").brine(w)
        for property, key in KEYS.items():
            off = getattr(brine, property)(T) / true(key, T, w) - 1
            errors.append(abs(off) / NOISE[property])
            remeasured = off + np.random.default_rng(seed).normal(0, NOISE[property], 100)
            inside.append(abs(remeasured) < brine.uncertainty(property, T))
        assert brine.freezing_point() == pytest.approx(true("T_freeze", 290, w), abs=0.3)
    assert np.mean(errors) < mean and np.max(errors) < worst and np.mean(inside) > 0.9


def test_ten_thousand_rows():
    T, w = np.random.default_rng(0).uniform([262, 0.1], [300, 0.2], (10_000, 2)).T
    values = 1000 - 400 * w - 0.002 * (T - 270) ** 2
    fit = fitting.fit(
        {"T": T, "x": w, "density": values * np.random.default_rng(1).normal(1, 1e-3, T.size)}, "x"
    )
    assert fit.brine(w).density(T) == pytest.approx(values, rel=3e-4)


@pytest.mark.parametrize("size", [(4, 3), (8, 6)])
def test_an_outlier_is_named_and_does_not_bend_the_fit(size):
    data = lab(*size)[["T", "ammonia", "viscosity"]].rename(index=lambda i: f"run {i}")
    data.loc["run 5", "viscosity"] *= 2
    with pytest.warns(BrineWarning, match="row run 5 .*outlier"):
        fit = fitting.fit(data, "ammonia")
    assert fit.outliers.row.tolist() == ["run 5"] and "row run 5" in str(fit)
    assert fit.outliers.fitted[0] == pytest.approx(data.viscosity["run 5"] / 2, rel=0.06)
    assert fit.plot().axes[1].get_legend()


def test_the_printed_equations_give_the_values(ammonia):
    T, w = 280.0, 0.137
    for property, back in {
        "density": lambda y: 1 / y,
        "viscosity": math.exp,
        "heat_capacity": float,
        "freezing_point": float,
    }.items():
        text = re.search(r"= (.*?)\nwhere", ammonia.equation(property), re.DOTALL)[1]
        y = eval(
            " ".join(text.split()).replace("^", "**"),
            {"x": (T - 298.15) / (T - 130), "w": w, "r": w / (1 - w)},
        )
        brine = ammonia.brine(w)
        assert back(y) == pytest.approx(
            brine.freezing_point() if "freez" in property else getattr(brine, property)(T)
        )


def test_its_range_is_that_of_the_data(ammonia):
    with pytest.raises(PhaseError, match="freezing point is 259"):
        ammonia.brine(0.1).density(255, extrapolate=True)
    for w, T in ((0.15, 310), (0.25, 280), (0.05, 280), (0.0, 280)):
        with pytest.raises(OutOfRangeError, match="range of its data"):
            ammonia.brine(w).at(T)
    assert ammonia.brine(0.15).at(305, extrapolate=True).rho > 0
    triangle = lab(8, 6)[["T", "ammonia", "density"]].query("T > 301 - 400 * (ammonia - 0.1) - 1")
    with pytest.raises(OutOfRangeError, match="far from any measured point"):
        fitting.fit(triangle, "ammonia").brine(0.11).density(265)


def test_it_is_an_ordinary_brine(ammonia):
    brine = ammonia.brine(0.15)
    assert brine.at([270.0, 280.0]).mu[1] == pytest.approx(brine.at(280.0).mu)
    assert (brine.enthalpy(280.01) - brine.enthalpy(279.99)) / 0.02 == pytest.approx(brine.heat_capacity(280))
    assert brine.crystallization().solid == "ice" and str(brine) == "15 % ammonia"
    with pytest.warns(BrineWarning, match="NPSH available is unknown"):
        loop = pipe.size_loop(brine, **LOOP)
    assert loop.mass_flow == pytest.approx(1e5 / 3 / true("C", 264.65, 0.15)[0], rel=0.005)
    assert math.isnan(loop.NPSH_available) and "unknown" in str(loop)
    assert loop.freeze_margin == pytest.approx(263.15 - true("T_freeze", 290, 0.15)[0], abs=0.3)
    assert immersion.size_freezer(*JOB, brine, throughput=0.1, velocity=0.2, **BATH).salt_makeup > 0
    assert compare.evaluate("density", brine, [250, 280]).query("method == 'recommended'").value.count() == 1


def test_what_was_not_measured_says_so():
    brine = fitting.fit(lab()[["T", "ammonia", "density", "viscosity"]], "ammonia").brine(0.15)
    for call in (
        brine.heat_capacity,
        brine.at,
        brine.enthalpy,
        brine.vapor_pressure,
        brine.activity,
        brine.slurry,
    ):
        with pytest.raises(BrineError, match="not measured"):
            call(280)
    for call in (brine.freezing_point, brine.crystallization, lambda: pipe.size_loop(brine, **LOOP)):
        with pytest.raises(BrineError, match="not measured"):
            call()
    assert pipe.pressure_drop(brine, 280, mass_flow=1, diameter=0.05, length=10).dP > 0
    with pytest.warns(BrineWarning, match="uptake"):
        assert math.isnan(immersion.simulate(*JOB, brine, h=500, **BATH).salt_uptake)
    assert "not measured" in compare.evaluate("heat_capacity", brine, 280).reason[0]


def test_a_ready_mixed_product():
    sheet = lab(6, 1, name="w").drop(columns="w")
    fit = fitting.fit(sheet, "Frost 10")
    brine = fit.brine()
    assert (
        brine.viscosity(275) == pytest.approx(true("V", 275, 0.1)[0], rel=0.03) and str(brine) == "Frost 10"
    )
    assert brine.freezing_point() == pytest.approx(sheet.freezing_point[0])
    with pytest.raises(PhaseError):
        brine.density(255, extrapolate=True)
    with pytest.raises(BrineError, match="ready-mixed"):
        fit.brine(0.5)
    with pytest.warns(BrineWarning, match="uptake"):
        assert immersion.simulate(*JOB, brine, velocity=0.2, **BATH).time > 0
    try:
        _, package = plugin.property_package(["water", fit.register().name])
        assert package.ViscosityLiquidMixture(275, 1e5, ws=[0, 1]) == brine.viscosity(275)
    finally:
        fit.unregister()


def test_registering_is_reversible_and_reaches_thermo(ammonia):
    stranger = fitting.fit(lab(name="my_coolant"), "my_coolant")
    with pytest.raises(BrineError, match="Unknown solute"):
        Brine(ammonia=0.15)
    try:
        ammonia.register().register(), stranger.register()
        state = Brine(Ammonia=0.15).at(275)
        assert state == ammonia.brine(0.15).at(275)
        assert Brine.from_density("ammonia", state.rho, 275).composition["ammonia"] == pytest.approx(0.15)
        assert Brine.from_freezing_point("ammonia", 250).freezing_point() == pytest.approx(250)
        with plugin.registered():
            mixture = thermo.Mixture(["water", "ammonia"], ws=[0.85, 0.15], T=275)
        _, package = plugin.property_package(["my_coolant", "water"])
        with pytest.raises(BrineError, match="Another fit is registered"):
            fitting.fit(lab(seed=1), "ammonia").register()
        with pytest.raises(BrineError, match="cannot be mixed"):
            Brine(ammonia=0.1, NaCl=0.05)
        with pytest.raises(BrineError, match="not measured"):
            plugin.flasher(["water", "ammonia"])
    finally:
        ammonia.unregister(), stranger.unregister()
    assert (mixture.rho, mixture.mu, mixture.Cp, mixture.k) == pytest.approx(state[1:])
    assert package.ViscosityLiquidMixture(275, 1e5, ws=[0.15, 0.85]) == state.mu
    with pytest.raises(OutOfRangeError):
        package.ViscosityLiquidMixture(330, 1e5, ws=[0.15, 0.85])
    with pytest.raises(BrineError, match="Unknown solute"):
        Brine(ammonia=0.15)


def test_a_known_solute_gains_a_method(calcium):
    ours, brine = Brine(CaCl2=0.22), calcium.brine(0.22)
    assert brine.at(270).mu == pytest.approx(1.1 * ours.viscosity(270), rel=0.01)
    assert brine.at(270).rho == pytest.approx(ours.density(270))
    assert pipe.size_loop(brine, **LOOP).freeze_margin == pytest.approx(
        261.15 - ours.freezing_point(), abs=0.3
    )
    with pytest.raises(PhaseError):  # liquid by our line, and frozen by theirs
        brine.viscosity(ours.freezing_point() + 1, extrapolate=True)
    with pytest.raises(BrineError, match="not measured"):
        brine.density(270, "lab")
    try:
        calcium.register()
        assert ours.using("lab") == brine and ours.viscosity(270) < ours.viscosity(270, "lab")
        assert "lab" in compare.evaluate("viscosity", ours, 270).method.tolist()
        source = plugin.property_package(["water", "CaCl2"])[1].ViscosityLiquidMixture
    finally:
        calcium.unregister()
    source.method = "lab"
    assert source(270, 1e5, ws=[0.78, 0.22]) == brine.viscosity(270)
    with pytest.raises(BrineError, match="Unknown viscosity method"):
        ours.viscosity(270, "lab")


@pytest.mark.parametrize(
    ("name", "method"),
    [("NaCl", None), ("salt", None), ("water", None), ("NaCl", "recommended"), ("NaCl", "pitzer")],
)
def test_no_built_in_name_can_be_replaced(name, method):
    T, w = (each.ravel() for each in np.meshgrid([275, 285, 295, 305], [0.05, 0.1, 0.15]))
    with pytest.raises(BrineError, match="built-in"):
        fitting.fit({"T": T, name: w, "density": Brine(NaCl=w).density(T)}, name, method=method).register()


def test_files_and_pickles_open_in_a_fresh_process(ammonia, calcium, tmp_path, root):
    ammonia.save(tmp_path / "fit.json")
    (tmp_path / "all.pickle").write_bytes(pickle.dumps([ammonia, ammonia.brine(0.15), calcium.brine(0.22)]))
    code = """if True:
        import pickle, sys
        fit, brine, calcium = pickle.load(open(sys.argv[1] + "/all.pickle", "rb"))
        from brine_thermo import fitting
        loaded = fitting.load(sys.argv[1] + "/fit.json")
        assert loaded == fit and loaded.brine(0.15) == brine and loaded.statistics.equals(fit.statistics)
        print(brine.viscosity(275), calcium.viscosity(275))"""
    printed = subprocess.check_output([sys.executable, "-c", code, tmp_path], text=True, cwd=root)
    assert list(map(float, printed.split())) == [
        ammonia.brine(0.15).viscosity(275),
        calcium.brine(0.22).viscosity(275),
    ]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:-30], "not valid JSON"),
        (lambda text: "[1]", "not a saved fit"),
        (lambda text: text.replace('"format": 1', '"format": 9', 1), "format version 9"),
        (lambda text: text.replace('"coefficients": [[', '"coefficients": [["a", ', 1), "damaged"),
        (lambda text: text.replace('"points"', '"dots"'), "lacks 'points'"),
    ],
)
def test_a_spoilt_file_is_refused(ammonia, tmp_path, spoil, message):
    ammonia.save(path := tmp_path / "fit.json")
    path.write_text(spoil(path.read_text()))
    with pytest.raises(BrineError, match=message):
        fitting.load(path)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.iloc[[0, 1, 7]], "too few points"),
        (lambda d: d[d["T"] == 261], "one temperature only"),
        (
            lambda d: d.iloc[[0, 7, 14, 21, 28]].pipe(lambda d: pd.concat([d, d.assign(T=d["T"] + 0.6)])),
            "change together",
        ),
        (lambda d: d.assign(ammonia=100 * d.ammonia), r"30 % is written 0\.3"),
        (lambda d: d.assign(viscosity=1000 * d.viscosity), "mPa s"),
        (lambda d: d.assign(density=d.density / 1000), "g/cm³"),
        (lambda d: d.assign(heat_capacity=d.heat_capacity / 1000), "kJ"),
        (lambda d: d.assign(T=d["T"] - 273.15), "kelvin"),
        (lambda d: d.assign(freezing_point=d.freezing_point - 273.15), "°C"),
        (lambda d: d.assign(freezing_point=250 + 1e4 * (d.ammonia - 0.14) ** 2 / 2), "eutectic"),
        (lambda d: d.assign(density=[math.inf, *d.density[1:]]), "row 0"),
        (lambda d: d.assign(density=["n/a", *d.density[1:]]), "'n/a'"),
        (lambda d: d.rename(columns={"ammonia": "conc"}), "'conc' is not understood"),
        (lambda d: d.assign(NaCl=0.05), "one solute"),
        (lambda d: d.drop(columns="T"), "column 'T'"),
        (lambda d: d[["T", "ammonia"]], "no measurements"),
        (lambda d: 3.0, "DataFrame"),
    ],
)
def test_faulty_tables_are_refused(spoil, message):
    with pytest.raises(BrineError, match=message):
        fitting.fit(spoil(lab()), "ammonia")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: pd.concat([d, d.iloc[[3]]], ignore_index=True), "row 30 duplicates"),
        (lambda d: d.assign(T=[math.nan, *d["T"][1:]]), "row 0 .*NaN"),
        (lambda d: d.assign(viscosty=1e-3), "viscosty"),
    ],
)
def test_doubtful_tables_warn(spoil, message):
    with pytest.warns(BrineWarning, match=message):
        assert fitting.fit(spoil(lab()[["T", "ammonia", "density"]]), "ammonia").statistics.n["density"] in (
            29,
            30,
        )


def test_the_command_fits_and_the_others_use_it(root, tmp_path):
    saved = tmp_path / "fit.json"
    report = json.loads(
        run(f"fit {root}/examples/lab_data.csv -o {saved} --plot {tmp_path}/a.png --json").stdout
    )
    assert report["name"] == "my_coolant" and report["statistics"]["viscosity"]["n"] == 13
    found = json.loads(run(f"props my_coolant=35% -T 10C --fluid {saved} --json").stdout)
    assert found["mu"] == pytest.approx(4.56e-3, rel=0.02) and found["vapor_pressure"] is None
    sized = run(f"pipe my_coolant=40% --fluid {saved} --duty 80kW --supply -15C --return -12C --length 150m")
    assert sized.exit_code == 0 and "NPSH available is unknown" in sized.stderr
    assert "partly frozen" in run(f"table my_coolant=30% -T -20C,0C --fluid {saved}").stdout
    assert json.loads(run(f"mix my_coolant --freezing-point -18.7C --fluid {saved} --json").stdout)[
        "w"
    ] == pytest.approx(0.35, abs=0.004)
    assert "Unknown solute" in run("props my_coolant=35% -T 10C").stderr


def test_the_command_takes_a_data_sheet_and_never_drops_a_concentration(tmp_path):
    rows = "".join(f"{t};{1050 - t / 2:.1f};{3 + t % 3}\n".replace(".", ",") for t in range(-20, 30, 10))
    (sheet := tmp_path / "frost.csv").write_text(f"T (°C);Density (kg/m3);strength\n{rows}", encoding="utf-8")
    assert "strength = 4 has no unit" in run(f"fit {sheet}").stderr
    sheet.write_text(re.sub(r";[^;\n]*\n", "\n", sheet.read_text(encoding="utf-8")), encoding="utf-8")
    assert run(f"fit {sheet} -o {tmp_path}/frost.json").exit_code == 0
    found = json.loads(run(f"props frost -T 4C --fluid {tmp_path}/frost.json --json").stdout)
    assert found["rho"] == pytest.approx(1048, abs=0.2) and found["mu"] is None
