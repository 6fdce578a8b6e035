"""The comparison with thermo and CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from thermo.electrochem import Laliberte_density, Laliberte_heat_capacity

from brine_thermo import Brine, BrineError, compare


def test_every_library_answers_in_si():
    density, Cp = (
        compare.evaluate(name, Brine(NaCl=0.1), 290).set_index("method")
        for name in ("density", "heat_capacity")
    )
    assert density.value["simion2015_eq3"] == pytest.approx(Brine(NaCl=0.1).density(290, "simion2015_eq3"))
    assert density.value["thermo: LALIBERTE"] == pytest.approx(Laliberte_density(290, [0.1], ["7647-14-5"]))
    assert Cp.value["thermo: LALIBERTE"] == pytest.approx(Laliberte_heat_capacity(290, [0.1], ["7647-14-5"]))
    assert density.value["CoolProp: MNA"] == PropsSI("D", "T", 290, "P", 101325, "INCOMP::MNA[0.1]")
    assert density.deviation.to_numpy() == pytest.approx(density.value / density.value["recommended"] - 1)


def test_gaps_have_reasons():
    table = compare.evaluate("viscosity", Brine(CaCl2=0.2), [250, 280, 330])
    assert (table.value.isna() == (table.reason != "")).all()
    reasons = table.groupby("method").reason.agg(list)
    assert "frozen" in reasons["recommended"][0] and "outside the range" in reasons["grigoras2016_eq11"][2]
    assert "not between" in reasons["CoolProp: MCA"][2] and "no value" in reasons["thermo: LINEAR"][1]


def test_coolprop_is_optional(monkeypatch):
    monkeypatch.setattr("brine_thermo.compare.other_libraries.find_spec", lambda _: None)
    assert not compare.evaluate("density", Brine(NaCl=0.1), 290).method.str.contains("CoolProp").any()


def test_ranking_statistics():
    T = np.array([275.0, 285.0, 305.0, 315.0])
    values = Brine(NaCl=0.1).viscosity(T)
    measured = values / [1.01, 0.98, 1.0, 1.03]
    ranking = compare.rank("viscosity", {"T": T, "sodium chloride": 0.1, "value": measured}).set_index(
        "method"
    )
    R2 = 1 - ((values - measured) ** 2).sum() / (4 * measured.var())
    assert ranking.loc["recommended"].tolist()[:5] == pytest.approx([0.005, 0.015, 0.03, R2, 1])
    assert ranking.covered["simion2015_eq9"] == 0.5
    assert ranking["mean"].dropna().is_monotonic_increasing


def test_ranking_on_the_papers_data():
    ranking = compare.rank("viscosity", compare.paper_data("viscosity", "NaCl"))
    assert ranking.method[0] == "simion2015_eq9" and ranking["mean"][0] == pytest.approx(0.0118, abs=2e-4)
    freezing = compare.rank("freezing_point", compare.paper_data("freezing_point")).set_index("method")
    assert freezing.worst["recommended"] < 0.4 < freezing.worst["extended_uniquac"]


@pytest.mark.parametrize(
    ("name", "brine", "T", "label"),
    [
        ("viscosity", Brine(NaCl=0.2), np.linspace(250, 330, 9), "temperature, °C"),
        ("density", Brine(NaCl=np.linspace(0, 0.3, 7)), 290, "NaCl, mass %"),
        ("freezing_point", Brine(CaCl2=np.linspace(0, 0.3, 7)), None, "CaCl2, mass %"),
        ("water_activity", Brine(), [280, 300], "temperature, °C"),
    ],
)
def test_plots(tmp_path, name, brine, T, label):
    table = compare.evaluate(name, brine, T)
    values, deviations = compare.plot(table, tmp_path / "plot.png").axes
    assert deviations.get_xlabel() == label and len(values.lines) == table.method.nunique()


def test_bad_comparisons():
    with pytest.raises(BrineError, match="need the columns"):
        compare.rank("density", {"T": [280], "rho": [1100]})
    with pytest.raises(BrineError, match="100,000"):
        compare.evaluate("density", Brine(NaCl=np.full((1000, 1), 0.1)), np.full(1000, 290.0))
    with pytest.raises(BrineError, match="no table"):
        compare.paper_data("density", "KCl")
