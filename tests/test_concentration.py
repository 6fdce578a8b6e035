"""Concentration on every basis, names, recipes and tables."""

import json
import pickle
import re
import shlex

import numpy as np
import pandas as pd
import pytest
import thermo
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from brine_thermo import (
    Brine,
    BrineError,
    OutOfRangeError,
    PhaseError,
    compare,
    immersion,
    pipe,
    recipes,
    solubility,
)
from brine_thermo.cli import main
from brine_thermo.reading import spellings, units
from brine_thermo.solutes import built_in

FROM = Brine.from_concentration


def run(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


def as_json(line):
    result = run(f"{line} --json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_ethanol_by_volume_against_oiml(root):
    at_20 = next(
        line for line in (root / "tools/oiml_r22.csv").read_text().splitlines() if line.startswith("0,")
    )
    rho, w = np.polynomial.Polynomial(np.array(at_20.split(",")[1:], dtype=float)), np.linspace(0.01, 0.6, 30)
    by_volume = w * rho(w) / rho(1)
    assert Brine(ethanol=w).concentration("volume")["ethanol"] == pytest.approx(by_volume, abs=2e-4)
    assert FROM("volume", ethanol=by_volume[:-1]).composition["ethanol"] == pytest.approx(w[:-1], abs=2e-4)


@pytest.mark.parametrize(("glycol", "by_volume"), [("propylene_glycol", 0.396), ("ethylene_glycol", 0.375)])
def test_glycols_by_volume_against_ashrae(glycol, by_volume):
    assert Brine({glycol: 0.4}).concentration("volume")[glycol] == pytest.approx(by_volume, abs=0.003)


@pytest.mark.parametrize("solute", [each for each in built_in() if "pure_density" in each.data], ids=str)
@pytest.mark.parametrize("T", [274.0, 293.15, 320.0])
def test_pure_liquids_against_thermo(solute, T):
    brine, pure = Brine({solute: 0.3}), thermo.Chemical(solute.CAS)
    ours = 0.3 * brine.density(T) / brine.concentration("volume", T)[solute.name]
    assert ours == pytest.approx(pure.MW / 1000 / pure.VolumeLiquid.T_dependent_property(T), rel=2e-3)


@pytest.mark.parametrize(
    ("basis", "amount"),  # 20 % NaCl at 20 °C in the CRC Handbook, and by the definitions
    [
        ("molality", 4.278),
        ("molarity", 3928),
        ("mass_per_volume", 229.6),
        ("mole", 0.07155),
        ("ppm", 2e5),
        ("mass_ratio", 0.25),
    ],
)
def test_salt_against_the_handbook(basis, amount):
    assert Brine(NaCl=0.2).concentration(basis) == {"NaCl": pytest.approx(amount, rel=3e-4)}
    assert FROM(basis, salt=amount).composition["NaCl"] == pytest.approx(0.2, rel=3e-4)


@given(
    st.sampled_from(
        ["mass", "mole", "molality", "molarity", "mass_per_volume", "mass_ratio", "ppm", "volume"]
    ),
    st.floats(0, 0.15),
    st.floats(0, 0.2),
    st.floats(275, 330),
)
def test_there_and_back(basis, first, second, T):
    brine = Brine({"methanol" if basis == "volume" else "CaCl2": first, "ethylene_glycol": second})
    again = FROM(basis, brine.concentration(basis, T), T=T)
    assert dict(again.composition) == pytest.approx(dict(brine.composition), abs=1e-11)


def test_arrays_and_zeros():
    brine = FROM("molarity", NaCl=[[0.0], [2000.0]], KCl=0.0, T=[280, 300])
    assert brine.concentration("molarity", [280, 300])["NaCl"] == pytest.approx(
        np.array([[0, 0], [2e3, 2e3]])
    )
    assert Brine().concentration("volume") == {} and FROM("molality") == Brine()
    assert (
        FROM("brix", sugar=20) == Brine(sucrose=0.2) and type(FROM("volume", MEG=0.3).density(280)) is float
    )


@pytest.mark.parametrize(
    ("name", "anhydrous", "molar_masses"),
    [
        *(
            (name, "CaCl2", (110.98, 147.01))
            for name in (
                "CaCl2.2H2O",
                "CaCl₂·2H₂O",
                "cacl2*2h2o",
                "Calcium chloride dihydrate",
                "CaCl2 . 2 H2O",
                "CaCl2(H2O)2",
            )
        ),
        ("MgCl2.6H2O", "MgCl2", (95.21, 203.30)),
        ("magnesium chloride hexahydrate", "MgCl2", (95.21, 203.30)),
        ("K2CO3.1.5H2O", "K2CO3", (138.21, 165.23)),
        ("dextrose monohydrate", "glucose", (180.16, 198.17)),
        ("LiCl.H2O", "LiCl", (42.39, 60.41)),
        ("anhydrous CaCl2", "CaCl2", (1, 1)),
    ],
)
def test_hydrates(name, anhydrous, molar_masses):
    share = molar_masses[0] / molar_masses[1]
    assert Brine({name: 0.24}).composition == {anhydrous: pytest.approx(0.24 * share, rel=2e-4)}
    assert FROM("molarity", {name: 900}) == FROM("molarity", {anhydrous: 900})
    assert FROM("mass_per_volume", {name: 100}).concentration("mass_per_volume")[anhydrous] == pytest.approx(
        100 * share, rel=2e-4
    )


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: FROM("volume", NaCl=0.1), BrineError, "no share by volume"),
        (lambda: FROM("volume", ethanol=40), BrineError, "40 % is written 0.4"),
        (lambda: FROM("volume", ethanol=0.95), OutOfRangeError, "range"),
        (lambda: FROM("volume", ethanol=0.3, T=350), OutOfRangeError, "pure ethanol"),
        (lambda: FROM("molarity", NaCl=6500), PhaseError, "saturation"),
        (lambda: FROM("mass_per_volume", CaCl2=5e3), BrineError, "no water"),
        (lambda: FROM("mole", ethanol=0.6, methanol=0.6), BrineError, "no water"),
        (lambda: FROM("molality", NaCl=-1), BrineError, "positive"),
        (lambda: FROM("molality", skim_milk=0.1), BrineError, "molar mass"),
        (lambda: FROM("molarity", CaCl2=1, K2CO3=1), BrineError, "reacts"),
        (lambda: FROM("brix", MPG=30), BrineError, "no measure of"),
        (lambda: FROM("molarty", NaCl=1), BrineError, "Did you mean 'molarity'"),
        (lambda: Brine({"CaCl2.6H2O": 0.9, "NaCl": 0.2}), BrineError, "no water"),
        (lambda: Brine({"CaCl2 hydrate": 0.2}), BrineError, "CaCl2.2H2O"),
        (lambda: solubility("CaCl2.2H2O", 290), BrineError, "75.5 % is CaCl2"),
        (lambda: Brine.from_freezing_point({"NaCl": 9, "KCl": 1}, 240), PhaseError, "in these proportions"),
        (lambda: Brine.from_freezing_point({"NaCl": 0}, 260), BrineError, "above zero"),
        (lambda: recipes.dilute(1, 0.1, 0.2), OutOfRangeError, "cannot strengthen"),
        (lambda: recipes.hydrometer(Brine(CaCl2=0.3), scale="salometer"), OutOfRangeError, "off the scale"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    "name",
    [
        "NaOH", "KOH", "LiBr", "NaBr", "KI", "NaClO", "KHCO3", "Na2CO3", "ZnCl2", "HCl", "MnCl2",
        "sodium chlorite", "sodium acetate", "sodium formate", "potassium chlorate", "potassium bicarbonate",
        "methanal", "ethanal", "menthol", "propanol", "lactose", "sucralose", "diethylene glycol",
        "dipropylene glycol", "PEG", "DEG", "malt", "C3H8O", "ammonia", "ethylene", "cadmium chloride",
        "lithium bromide", "glycine", "ethane",
    ],
)  # fmt: skip
def test_another_chemical_is_no_misspelling(name):
    with pytest.raises(BrineError, match="not covered") as raised:
        Brine({name: 0.1})
    assert "Did you mean" not in str(raised.value)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("CaCI2", "CaCl2"), ("MgCl", "MgCl2"), ("NaC1", "NaCl"), ("ethanl", "ethanol"),
        ("propilene glicol", "propylene_glycol"), ("sucrouse", "sucrose"),
        ("potasium acetat", "potassium_acetate"), ("glycol", "ethylene_glycol' or 'propylene_glycol"),
    ],
)  # fmt: skip
def test_a_misspelling_gets_its_suggestion(typed, meant):
    with pytest.raises(BrineError, match=f"Did you mean '{meant}'"):
        Brine({typed: 0.1})


def test_other_real_names_get_no_suggestion():
    def fitting(name):
        return lambda: pipe.pressure_drop(Brine(), 280, mass_flow=1, diameter=0.05, length=1, fittings=[name])

    for call in (
        *map(fitting, ["strainer", "butterfly_valve", "elbow_30"]),
        lambda: immersion.Food.named("tomato"),
    ):
        with pytest.raises(BrineError, match="It is not") as raised:
            call()
        assert "Did you mean" not in str(raised.value)


@given(
    st.sampled_from([("NaCl", "CaCl2"), ("NaCl", "ethanol"), ("MEG", "glycerol")]),
    st.floats(0.05, 20),
    st.floats(255, 273),
)
def test_proportions_reach_their_freezing_point(names, ratio, T):
    brine = Brine.from_freezing_point({names[0]: ratio, names[1]: 1}, T)
    w = [Brine({name: 0.1}).composition.keys() for name in names]
    first, second = (brine.composition[next(iter(each))] for each in w)
    assert brine.freezing_point() == pytest.approx(T, abs=1e-6) and first == pytest.approx(ratio * second)


def test_a_salometer_in_warm_water_reads_just_below_zero():
    reading = recipes.hydrometer(Brine(), T=295.15, scale="salometer")
    assert -1 < reading < 0
    assert recipes.from_hydrometer("NaCl", reading, 295.15, "salometer").composition["NaCl"] == pytest.approx(
        0, abs=1e-9
    )


def test_mix_makes_dilutes_and_names_the_first_solid():
    new = as_json("mix NaCl=19% --batch 50kg")
    assert (new["product"], new["water"], new["first_solid"]) == (
        pytest.approx(9.5),
        pytest.approx(40.5),
        "ice",
    )
    assert re.search(r"NaCl\.2H2O\n +which forms at .*\(-6\.\d+ °C\)", run("mix NaCl --salometer 96").stdout)
    weaker = as_json("mix CaCl2 --sg 1.26 --freezing-point -25C --batch 3m3")
    left = weaker["mass"] * weaker["w_now"] / (weaker["mass"] + weaker["water"])
    assert Brine(CaCl2=left).freezing_point() == pytest.approx(248.15) and weaker["product"] == 0
    assert weaker["water"] == pytest.approx(790, rel=0.1)
    flake = as_json("mix CaCl2.2H2O=24% --batch 100kg")
    assert (flake["product"], flake["w"]) == (pytest.approx(24), pytest.approx(0.181, abs=5e-4))
    glycol = run("mix MPG=40%vol --batch 1000L -T 20C").stdout
    assert re.search(r"which fills +400 +L", glycol) and "% by mass" in glycol and "% by volume" in glycol
    assert as_json("mix NaCl=20% --from 10% --batch 80kg")["product"] == pytest.approx(10)


def test_mix_in_fixed_proportions():
    found = as_json("mix CaCl2=3 NaCl=2 --freezing-point -25C --assay CaCl2=77% --batch 100kg")
    salt, flake = found["products"]["NaCl"], found["products"]["CaCl2"]
    assert salt + flake + found["water"] == pytest.approx(100) and 0.77 * flake / salt == pytest.approx(1.5)
    assert Brine(NaCl=salt / 100, CaCl2=0.77 * flake / 100).freezing_point() == pytest.approx(248.15)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("mix CaCl2=30% --freezing-point -25C", "--from 30%"),
        ("mix CaCl2.2H2O --freezing-point -25C --assay 98%", "--assay 74%"),
        ("mix NaCl=2 CaCl2=3 --freezing-point -25C --assay 77%", "which solute"),
        ("mix NaCl CaCl2 --freezing-point -25C", "parts by mass"),
        ("mix NaCl=5% KCl=5% --sg 1.1", "one solute"),
        ("mix CaCl2=30% --assay 25%", "too weak"),
        ("mix NaCl=40%", "never dissolves"),
        ("props NaCl=10%vol -T 0C", "no share by volume"),
        ("props ethanol=80proof -T 0C", "UK proof"),
        ("props NaCl=35,000ppm -T 0C", "thousands"),
        ("table ethanol=10%vol,20% -T 0C", "same unit"),
        ("coolants -T -9C --duty 5MBtu/h", "kBtu) or a million"),
        ("mix NaCl=9% --batch 2ton", "short ton"),
    ],
)
def test_doubtful_commands_are_refused(line, message):
    result = run(line)
    assert result.exit_code and message in result.stderr and result.stderr.count("\n") == 1


def test_the_command_says_the_basis():
    assert as_json("props ethanol=40%vol -T 0C")["freezing_point"] == pytest.approx(273.15 - 23.4, abs=0.5)
    assert "is 33.3 % ethanol by mass" in run("props ethanol=40 %vol -T 0C").stdout
    assert (
        "is 18.12 % CaCl2 by mass"
        in run("pipe CaCl2.2H2O=24% --flow 1kg/s --diameter 3/4in --length 1m -T 0C").stdout
    )
    mixed = Brine(as_json("props NaCl=9% CaCl2=120g/L KCl=0.2mol/kg -T 0C")["mass_fractions"])
    assert (
        mixed.composition["NaCl"],
        mixed.concentration("mass_per_volume")["CaCl2"],
        mixed.concentration("molality")["KCl"],
    ) == pytest.approx((0.09, 120, 0.2))
    header, first, _ = run("table MEG=30%vol,40%vol -T 0C --units metric").stdout.splitlines()
    assert header.startswith(
        "ethylene_glycol (vol %),T (°C),ethylene_glycol (mass %),rho (kg/m3),mu (mPa s),Cp (kJ"
    )
    assert float(first.split(",")[4]) == pytest.approx(1e3 * FROM("volume", MEG=0.3).viscosity(273.15))


@pytest.mark.parametrize(
    ("text", "kind", "si"),
    [
        ("2mt/h", "mass flow", 2000 / 3600), ("2 MT/HR", "mass flow", 2000 / 3600),
        ("1.2gr/cm3", "density", 1200), ("50MM", "length", 0.05), ("3/4in", "length", 0.01905),
        ('1½"', "length", 0.0381), ("1-1/4 in", "length", 0.03175), ("2mil", "length", 5.08e-5),
        ("5mH2O", "pressure", 49033), ("10 ft H2O", "pressure", 29890), ("4cps", "viscosity", 4e-3),
        ("4mPa-s", "viscosity", 4e-3), ("4 MPA.S", "viscosity", 4e-3),
        ("4psi/100ft", "pressure gradient", 904.8), ("40 tons", "power", 140674), ("100MBH", "power", 29307),
        ("1MMBtu/hr", "power", 293071), ("1MW", "power", 1e6), ("3 cbm", "volume", 3),
        ("2 cu ft", "volume", 0.056634), ("60 litres per minute", "volume flow", 1e-3),
        ("1 Btu/hr-ft²-°F", "film coefficient", 5.6783), ("3 J g⁻¹ K⁻¹", "heat_capacity", 3000),
        ("2 hours", "time", 7200),
    ],
)  # fmt: skip
def test_the_trades_units(text, kind, si):
    assert units.quantity(text, kind) == pytest.approx(si, rel=1e-4)


def test_the_installed_pint_knows_every_unit_that_we_spell():
    by_kind = (unit for words in spellings._BY_KIND.values() for unit in words.values())
    for unit in (*spellings._SPELLINGS, *by_kind):
        assert not units._registry().Quantity(1, unit).dimensionless, unit


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("1ton/h", "mass flow"), ("1tph", "mass flow"), ("1MBtu/h", "power"), ("5mW", "power"),
        ("2pt/h", "mass flow"), ("2ct", "mass"), ("3dam", "length"), ("2Mft", "length"), ("1kin", "length"),
        ("5m", "time"), ("2barg", "pressure"), ("11/2in", "length"),
    ],
)  # fmt: skip
def test_no_other_word_is_a_unit(text, kind):
    with pytest.raises(BrineError):
        units.quantity(text, kind)


def test_table_keeps_the_index_and_the_good_rows():
    T = pd.Series(
        [275.0, 250.0, None, -5.0, 400.0, "off", 290], pd.date_range("2026-01-01", periods=7), dtype=object
    )
    brine = Brine(NaCl=0.1).using(viscosity="simion2015_eq9")
    table = brine.table(T)
    assert table.index.equals(T.index) and table.attrs["units"]["mu"] == "Pa s"
    words = ["", "frozen", "missing", "kelvin", "outside", "'off'", ""]
    assert all(
        word in note and bool(word) == np.isnan(rho) for word, note, rho in zip(words, table.note, table.rho)
    )
    assert table.mu.iloc[[0, -1]].tolist() == pytest.approx(brine.at([275, 290]).mu)
    assert (
        pickle.loads(pickle.dumps(table)).equals(table)
        and len(brine.table([])) == 0
        and len(brine.table(280)) == 1
    )
    assert brine.table(pd.Series([280, pd.NA], dtype="Float64")).note.tolist() == ["", "T is missing."]


def test_table_of_many_compositions():
    w = pd.Series([0.0, 0.1, 0.29], list("abc"))
    table = Brine(NaCl=w).table(275.0)
    assert list(table.index) == list("abc") and table.first_solid.tolist() == ["ice", "ice", ""]
    with pytest.raises(BrineError, match="different indexes"):
        Brine(NaCl=w).table(pd.Series([280, 281, 282], list("cba")))
    assert Brine(NaCl=[[0.1], [0.2]]).table([270, 280, 290]).NaCl.tolist() == [0.1] * 3 + [0.2] * 3


def test_the_plot_tells_concentrations_apart_and_leaves_out_empty_methods():
    brine, T = Brine(NaCl=[0.1, 0.1, 0.2, 0.2]), [320, 330, 320, 330]
    figure = compare.plot(compare.evaluate("viscosity", brine, T), measured=brine.viscosity(T))
    labels = [text.get_text() for text in figure.legends[0].texts]
    assert {"10 % NaCl", "20 % NaCl", "recommended", "measured"} <= set(labels)
    assert not any("simion" in label for label in labels)
    assert len(np.unique(figure.axes[0].collections[0].get_facecolors(), axis=0)) == 2
