"""Refits of the activity models. The simulated liquid is our model with an extra depression in mixtures."""

import json
import pickle
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from brine_thermo import (
    Brine,
    BrineError,
    BrineWarning,
    OutOfRangeError,
    PhaseError,
    compare,
    fitting,
    pipe,
    plugin,
    recipes,
    solubility,
)
from brine_thermo.adapters import fluid_names
from brine_thermo.cli import main

MODELS = ("recommended", "extended_uniquac")
W = {"NaCl": 0.1, "ethanol": 0.12}
COMPONENTS = ["water", "NaCl", "ethanol"]


def truth(NaCl, ethanol):
    return Brine(NaCl=NaCl, ethanol=ethanol).freezing_point(metastable=True) + 90 * NaCl * ethanol


def grid(steps, low=0.03, high=0.15):
    return [each.ravel() for each in np.meshgrid(*[np.linspace(low, high, steps)] * 2)]


def lab(low=0.03):
    NaCl, ethanol = grid(4, low)
    noise = np.random.default_rng(5).normal(0, 0.1, 16) * (NaCl + ethanol > 0)
    return pd.DataFrame({"NaCl": NaCl, "ethanol": ethanol, "freezing_point": truth(NaCl, ethanol) + noise})


@pytest.fixture(scope="module", params=MODELS)
def refit(request):
    return fitting.fit_activity(lab(), request.param)


def test_sixteen_points_give_half_a_kelvin_between_them(refit):
    NaCl, ethanol = grid(3, 0.05, 0.13)
    brine = refit.brine(NaCl=NaCl, ethanol=ethanol)
    error = abs(brine.freezing_point() - truth(NaCl, ethanol))
    assert error.max() < 0.5 and (error < brine.uncertainty("freezing_point")).all()
    statistics = refit.statistics.loc["freezing_point"]
    assert statistics["mean"] < statistics.left_out < 0.4 < statistics.before
    assert (refit.parameters.error > 0).all() and len(refit.plot().axes[0].lines) == 4


def test_each_solutes_own_line_stays_unless_the_data_cover_it(refit):
    for w, within in (
        ({"NaCl": 0.2}, 1e-9),
        ({"ethanol": 0.06}, 0.1 if refit.model != "recommended" else 1e-9),
    ):
        assert refit.brine(w).freezing_point() == pytest.approx(
            Brine(w).freezing_point(refit.model), abs=within
        )
    data = lab(low=0.0)
    data.freezing_point -= 8 * data.ethanol
    moved = fitting.fit_activity(data, refit.model).brine(ethanol=0.12).freezing_point()
    assert moved == pytest.approx(truth(0.0, 0.12) - 0.96, abs=0.4)


def test_the_range_grows_only_where_there_are_data(refit):
    assert refit.brine(NaCl=0.05, ethanol=0.15).freezing_point()
    for w in ({"ethanol": 0.15}, {"NaCl": 0.1, "ethanol": 0.17}) if refit.model != "recommended" else ():
        with pytest.raises(OutOfRangeError, match="up to 15 % ethanol"):
            refit.brine(w).freezing_point()
    if refit.model == "recommended":
        with pytest.warns(BrineWarning, match="far from every composition"):
            far = refit.brine(NaCl=0.11, ethanol=0.25)
        assert far.uncertainty("freezing_point") > Brine(NaCl=0.11, ethanol=0.25).uncertainty(
            "freezing_point"
        )


def test_the_refit_reaches_every_calculation(refit):
    brine, T = refit.brine(W), truth(**W)
    assert Brine(W).freezing_point() < T - 0.9 and Brine(W).density(T - 0.6)
    with pytest.raises(PhaseError):
        brine.density(T - 0.6)
    state = brine.equilibrium(T - 2)
    assert state.liquid.freezing_point() == pytest.approx(T - 2)
    assert brine.slurry(T - 2).ice_fraction == pytest.approx(state.solids["ice"])
    assert brine.table(T + 5).freezing_point[0] == brine.freezing_point() == brine.crystallization().T
    loop = pipe.size_loop(brine, T_supply=T + 8, T_return=T + 11, duty=5e4, length=50)
    assert loop.freeze_margin == pytest.approx(T + 8 - brine.freezing_point())
    bath = recipes.formulate(["NaCl", "ethanol"], T + 3, limits={"NaCl": (0, 0.1)}, model=refit)
    assert bath.brine.composition["ethanol"] == pytest.approx(0.12, abs=0.005) and bath.freezing_band < 1
    added = Brine.from_freezing_point("ethanol", T, base=refit.brine(NaCl=0.1 / 0.88))
    assert added.composition["ethanol"] == pytest.approx(0.12, abs=0.005)
    assert recipes.make(brine, mass=1, assay={"salt": 0.9}).freezing_point == brine.freezing_point()
    blend = recipes.combine([(88, refit.brine(NaCl=0.1 / 0.88), 280), (12, "ethanol", 280)])
    assert blend.brine.freezing_point() == pytest.approx(brine.freezing_point())
    assert fluid_names.decode_brine(fluid_names.encode_brine(brine)) == brine != Brine(W).using(refit.model)


def test_a_refit_stays_sensible_and_warns_away_from_its_data(refit):
    for w in ({"ethanol": 0.05}, {"NaCl": 0.1, "ethanol": 0.07}):
        assert refit.brine(w).boiling_point() == pytest.approx(
            Brine(w).using(refit.model).boiling_point(), abs=5
        )
        assert refit.brine(w).vapor_pressure(293.0) == pytest.approx(Brine(w).vapor_pressure(293.0), rel=0.15)
    assert Brine.from_freezing_point("NaCl", truth(**W), base=refit.brine(ethanol=0.12 / 0.9)).composition[
        "NaCl"
    ] == pytest.approx(0.1, abs=0.005)
    assert recipes.make(Brine(W), mass=1, current=refit.brine(NaCl=0.05)).brine == refit.brine(W)
    if refit.model == "recommended":
        for call in (
            lambda: refit.brine(NaCl=0.08, ethanol=0.15).equilibrium(235.0),
            lambda: refit.brine(NaCl=0.08, ethanol=0.15).slurry(235.0),
            lambda: solubility("NaCl", 293.0, base=refit.brine(ethanol=0.3)),
        ):
            with pytest.warns(BrineWarning, match="far from every composition"):
                call()
        with pytest.warns(BrineWarning):
            bath = recipes.formulate(list(W), 236.0, model=refit)
        assert Brine(bath.brine.composition).density(236.0)


def test_the_terms_obey_gibbs_and_duhem_beyond_the_data(refit):
    xs = [0.8, 0.05, 0.15]
    model = type(plugin.flasher(COMPONENTS, model=refit).liquid.GibbsExcessModel)(
        COMPONENTS, 290.0, xs, fit=refit
    )
    hessian = np.array(model.d2GE_dxixjs())
    assert hessian == pytest.approx(hessian.T, rel=1e-6) and hessian @ xs == pytest.approx(0, abs=1e-3)


def test_rows_that_cannot_help_are_named():
    alone = pd.DataFrame({"NaCl": [0.1], "ethanol": 0.0, "freezing_point": 265.5}, index=[99])
    with pytest.warns(BrineWarning, match="does not follow row 99"):
        fitting.fit_activity(pd.concat([lab(), alone]), "recommended")
    with pytest.warns(BrineWarning) as raised:
        fitting.fit_activity(W | {"freezing_point": [258.0, 258.1, 258.0]}, "recommended")
    assert ["duplicates" in str(raised[0].message), "only one composition" in str(raised[-1].message)] == [
        True,
        True,
    ]


def test_the_refit_reaches_thermo(refit):
    flasher = plugin.flasher(COMPONENTS, model=refit, solids=True)
    moles = np.array([0.78, 0.1, 0.12]) / flasher.constants.MWs
    zs, brine, T = (moles / moles.sum()).tolist(), refit.brine(W), truth(**W) - 2
    state = flasher.flash(T=T, P=101325, zs=zs)
    assert state.betas_mass[-1] == pytest.approx(brine.equilibrium(T).solids["ice"], rel=1e-3)
    model = flasher.liquid.GibbsExcessModel.to_T_xs(270.0, zs)
    assert zs[0] * model.gammas()[0] == pytest.approx(brine.water_activity(270.0), rel=1e-5)
    # By the Gibbs–Duhem relation, the Hessian is symmetric, and its rows vanish along the composition.
    hessian = np.array(model.d2GE_dxixjs())
    assert hessian == pytest.approx(hessian.T, rel=1e-6) and hessian @ zs == pytest.approx(0, abs=1e-3)
    assert model.model_hash() != type(model)(COMPONENTS, 270.0, zs).model_hash()
    other = plugin.Pitzer if refit.model != "recommended" else plugin.ExtendedUNIQUAC
    with pytest.raises(BrineError, match="fit is of the model"):
        other(COMPONENTS, fit=refit)


#: For each kind of stored object: the code that opens the file `f`, and a number that depends on the refit.
STORED = {
    "saved": ("brine_thermo.fitting.load(f)", "x.brine(NaCl=0.1, ethanol=0.12).freezing_point()"),
    "fit": ("pickle.load(open(f, 'rb'))", "x.brine(NaCl=0.1, ethanol=0.12).freezing_point()"),
    "brine": ("pickle.load(open(f, 'rb'))", "x.freezing_point()"),
    "bath": ("pickle.load(open(f, 'rb'))", "x.brine.freezing_point()"),
    "model": ("pickle.load(open(f, 'rb'))", "x.gammas()[0]"),
    "flasher": ("pickle.load(open(f, 'rb'))", "x.flash(T=290.0, VF=0, zs=[0.9, 0.04, 0.06]).P"),
    "json": (
        "brine_thermo.plugin.Pitzer.from_json(json.load(open(f)))",
        "x.to_T_xs(265.0, x.xs).gammas()[0]",
    ),
}


@pytest.mark.filterwarnings("ignore:The vapour pressure")
@pytest.mark.parametrize("kind", STORED)
def test_each_stored_object_keeps_the_refit_in_a_fresh_process(refit, kind, tmp_path, root):
    flasher, path = plugin.flasher(COMPONENTS, model=refit), tmp_path / "stored"
    model = flasher.liquid.GibbsExcessModel.to_T_xs(270.0, [0.9, 0.04, 0.06])
    objects = {"brine": refit.brine(W), "model": model, "json": model, "flasher": flasher}
    x = (
        recipes.formulate(list(W), 258.0, model=refit, limits={"NaCl": (0, 0.1)})
        if kind == "bath"
        else objects.get(kind, refit)
    )
    if kind == "saved":
        x.save(path)
    else:
        path.write_bytes(json.dumps(x.as_json()).encode() if kind == "json" else pickle.dumps(x))
    opening, number = STORED[kind]
    code = f"import brine_thermo, json, pickle, sys; f = sys.argv[1]; x = {opening}; print(float({number}))"
    printed = subprocess.check_output([sys.executable, "-W", "ignore", "-c", code, path], cwd=root)
    assert float(printed) == pytest.approx(eval(number), rel=1e-12)


def test_a_refit_has_no_global_effect_and_two_refits_do_not_mix():
    before = Brine(W).freezing_point()
    first, second = (fitting.fit_activity(lab()[start::2], "recommended") for start in (0, 1))
    assert Brine(W).freezing_point() == before and first != second
    assert first == fitting.fit_activity(lab()[::2], "recommended")
    with pytest.raises(BrineError, match="different refits"):
        recipes.combine([(1, first.brine(W), 280), (1, second.brine(W), 280)])


def test_a_named_parameter_is_recovered_within_its_error():
    found = fitting.fit_activity(lab(), "recommended", parameters=["ethanol*NaCl"]).parameters
    assert list(found.index) == ["NaCl*ethanol"]
    data = lab().assign(T=290.0).drop(columns="freezing_point")
    ours = Brine(NaCl=data.NaCl, ethanol=data.ethanol).water_activity(290.0)
    data["water_activity"] = ours * np.exp(-0.018015 * 60 * data.NaCl * data.ethanol)
    ((value, error, *_),) = fitting.fit_activity(
        data, "recommended", parameters="NaCl*ethanol"
    ).parameters.values
    assert value == pytest.approx(60, abs=error) and error < 3


def test_water_activities_and_freezing_points_together_give_a_temperature_term():
    data = lab()
    warm = data.drop(columns="freezing_point").assign(T=298.15)
    warm["water_activity"] = Brine(NaCl=data.NaCl, ethanol=data.ethanol).water_activity(298.15)
    both = fitting.fit_activity(pd.concat([data, warm], ignore_index=True), "recommended")
    assert "NaCl*ethanol/T" in both.parameters.index
    assert (both.statistics.left_out < [0.2, 0.002]).all()


def test_uniquac_improves_on_the_papers_measured_points_that_it_left_out():
    rows = compare.paper_data("freezing_point").query("KCl > 0")[["NaCl", "KCl", "value"]]
    found = fitting.fit_activity(rows.rename(columns={"value": "freezing_point"}))
    assert all("Na+ K+" in name for name in found.parameters.index)
    assert found.statistics.left_out.item() < found.statistics.before.item()


def test_uniquac_gains_a_pair_that_the_paper_lacks():
    CaCl2, ethanol = grid(3, 0.02, 0.065)
    T = Brine(CaCl2=CaCl2, ethanol=ethanol).freezing_point()
    found = fitting.fit_activity({"CaCl2": CaCl2, "ethanol": ethanol, "freezing_point": T})
    w = {"CaCl2": 0.05, "ethanol": 0.05}
    assert found.brine(w).freezing_point() == pytest.approx(Brine(w).freezing_point(), abs=0.4)
    assert np.isnan(found.statistics.before.item()) and str(found)


def test_a_faulty_row_is_named_and_hardly_moves_the_fit():
    data = lab()
    data.loc[6, "freezing_point"] += 4
    with pytest.warns(BrineWarning, match="row 6"):
        found = fitting.fit_activity(data, "recommended")
    assert found.brine(W).freezing_point() == pytest.approx(truth(**W), abs=0.25) and found.warnings


@pytest.mark.parametrize(
    ("change", "keywords", "match"),
    [
        (lambda x: x.assign(freezing_point=x.freezing_point - 273.15), {}, "add 273.15"),
        (lambda x: x.assign(NaCl=100 * x.NaCl), {}, "30 % is written 0.3"),
        (lambda x: x.assign(NaCl=x.NaCl.mask(x.index == 2)), {}, "NaCl is empty in row 2"),
        (lambda x: x.assign(NaCl=x.NaCl + 0.2), {}, "outside the range"),
        (lambda x: x.assign(sorbitol=0.1), {}, "sorbitol"),
        (lambda x: x.drop(columns="freezing_point"), {}, "needs a column"),
        (lambda x: x.drop(columns="ethanol")[:2], {}, "no mixture"),
        (lambda x: x.rename(columns={"ethanol": "glycerol"}), {}, "Refit the model 'recommended'"),
        (lambda x: x.rename(columns={"ethanol": "sea_salt"}) * [0.3, 0.3, 1], {}, "blend of several salts"),
        (lambda x: pd.concat([x] * 200), {}, "limit of 2,000"),
        (lambda x: x, {"model": "pitzer"}, "Unknown model"),
        (lambda x: x, {"parameters": ["u0 Na+ K+"]}, "Unknown parameter"),
        (lambda x: x, {"parameters": []}, "list of names"),
    ],
)
def test_bad_input(change, keywords, match):
    with pytest.raises(BrineError, match=match):
        fitting.fit_activity(change(lab()), **keywords)


def test_the_commands_use_a_saved_refit_or_refuse_it(root, tmp_path):
    def run(line):
        return CliRunner().invoke(main, shlex.split(line))

    data, path = root / "examples/bath_data.csv", tmp_path / "refit.json"
    assert "--model" in run(f"fit {data}").stderr
    assert json.loads(run(f"fit {data} --model recommended -o {path} --json").stdout)["parameters"]
    T = fitting.load(path).brine(W).freezing_point()
    assert abs(T - Brine(W).freezing_point()) > 0.3
    for line in (
        "props NaCl=10% ethanol=12% -T 0C",
        "mix NaCl=10% ethanol=12%",
        f"mix ethanol --base NaCl={0.1 / 0.88} --freezing-point {T}K",
        f"mix NaCl=10 ethanol=12 --freezing-point {T}K",
        f"formulate NaCl ethanol -T {T + 3}K --limit NaCl=10%",
    ):
        printed = json.loads(run(f"{line} --fluid {path} --json").stdout)
        assert printed["freezing_point"] == pytest.approx(T, abs=1e-3)
        assert (printed.get("mass_fractions") or printed.get("brine") or W) == pytest.approx(W, abs=1e-5)
    assert f"{T:.2f}"[:5] in run(f"table NaCl=10% ethanol=12% -T 0C --fluid {path}").stdout
    for line in ("phases NaCl ethanol", "compare density NaCl=10% -T 0C", f"batch {data} -T 0C"):
        assert "does not take" in run(f"{line} --fluid {path}").stderr
