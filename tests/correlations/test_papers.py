"""The published correlations against check values and the papers' own tables."""

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, OutOfRangeError

FREE = {"extrapolate": True, "metastable": True}


def test_check_values_with_every_check_on(paper):
    rows = paper("check_values")
    assert len(rows) == 64
    for row in rows.itertuples():
        value = getattr(Brine({row.solute: row.w}), row.property)(row.T, row.method)
        assert value == pytest.approx(row.value, rel=1e-5), row


def test_skarboviichuk_freezing_points():
    found = Brine(NaCl=[0.05, 0.15, 0.231]).freezing_point("skarboviichuk")
    assert found == pytest.approx([270.522, 262.112, 252.647], abs=1e-3)


def test_skarboviichuk_accepts_water_at_the_ice_point_but_not_supercooled_brine():
    assert Brine(NaCl=0.001).density(273.15, "skarboviichuk") == pytest.approx(1002, abs=1)
    with pytest.raises(OutOfRangeError):
        Brine(NaCl=0.05).density(260, "skarboviichuk", metastable=True)


@pytest.mark.parametrize(
    ("name", "count", "method", "tolerance"),
    [("density", 140, "simion2015_eq3", 0.05001), ("viscosity", 51, "simion2015_eq8", 5e-7)],
)
def test_simion_predicted_tables(paper, name, count, method, tolerance):
    rows = paper(f"simion2015_nacl_{name}_predicted")
    found = getattr(Brine(NaCl=rows.w), name)(rows.T_K, method, metastable=True)
    assert len(found) == count
    assert found == pytest.approx(rows.iloc[:, 3].to_numpy(), abs=tolerance)


def on_table(paper, method, name, table):
    solute = "NaCl" if method.startswith("simion") else "CaCl2"
    rows = paper(f"{method.partition('_')[0]}_{solute.lower()}_{name}").query(f"table == {table}")
    found = getattr(Brine({solute: rows.w}), name)(rows.T_K, method, metastable=True)
    return found, rows.iloc[:, 3].to_numpy(), rows.w.to_numpy()


@pytest.mark.parametrize(
    ("method", "name", "table", "mean"),
    [
        ("simion2015_eq3", "density", 1, 0.020),
        ("simion2015_eq3", "density", 2, 0.064),
        ("simion2015_eq5", "density", 1, 0.055),
        ("simion2015_eq8", "viscosity", 3, 2.15),
        ("simion2015_eq9", "viscosity", 3, 1.18),
        ("simion2015_eq10", "viscosity", 3, 1.58),
        ("grigoras2016_eq4", "density", 1, 0.630),
        ("grigoras2016_eq4", "density", 2, 0.513),
        ("grigoras2016_eq6", "density", 1, 0.016),
        ("grigoras2016_eq7", "density", 2, 0.020),
        ("grigoras2016_eq10", "viscosity", 3, 4.56),
        ("grigoras2016_eq11", "viscosity", 3, 2.6),
    ],
)
def test_mean_errors_on_the_papers_tables(paper, method, name, table, mean):
    found, printed, _ = on_table(paper, method, name, table)
    assert 100 * abs(found / printed - 1).mean() == pytest.approx(mean, rel=0.03)


@pytest.mark.parametrize(
    ("method", "w_max", "R2", "tolerance"),
    [("simion2015_eq10", 1, 0.998065, 2e-6), ("grigoras2016_eq11", 0.295, 0.999044, 2e-6)],
)
def test_claimed_r_squared(paper, method, w_max, R2, tolerance):
    found, printed, w = on_table(paper, method, "viscosity", 3)
    found, printed = found[w < w_max], printed[w < w_max]
    assert 1 - ((found - printed) ** 2).sum() / ((printed - printed.mean()) ** 2).sum() == pytest.approx(
        R2, abs=tolerance
    )


def test_claimed_r_squared_of_grigoras_eq10(paper):
    found, printed, _ = on_table(paper, "grigoras2016_eq10", "viscosity", 3)
    assert np.corrcoef(found, printed)[0, 1] ** 2 == pytest.approx(0.996, abs=1e-3)


@pytest.mark.parametrize(
    ("method", "table", "coefficients", "claimed"),
    [
        ("simion2015_eq5", 1, 6, 0.78899),
        ("grigoras2016_eq6", 1, 10, 0.232693),
        ("grigoras2016_eq7", 2, 10, 0.370198),
    ],
)
def test_claimed_standard_errors(paper, method, table, coefficients, claimed):
    found, printed, _ = on_table(paper, method, "density", table)
    assert np.sqrt(((found - printed) ** 2).sum() / (len(found) - coefficients)) == pytest.approx(
        claimed, rel=1e-3
    )


@pytest.mark.parametrize(
    ("T", "percentages", "rho", "linear", "interacting"),
    [
        (293.15, (5, 5, 0), 1055.20, 1.25553e-3, 1.25516e-3),
        (303.15, (0, 5, 10), 1069.39, 1.68434e-3, 1.68278e-3),
        (313.15, (6, 2, 4), 1045.19, 9.85948e-4, 9.85853e-4),
    ],
)
def test_kubota_mixtures(T, percentages, rho, linear, interacting):
    brine = Brine({name: C / 100 for name, C in zip(("sucrose", "NaCl", "skim_milk"), percentages)})
    assert brine.density(T, "kubota1980") == pytest.approx(rho, rel=1e-5)
    assert brine.viscosity(T, "kubota1980") == pytest.approx(linear, rel=1e-5)
    assert brine.viscosity(T, "kubota1980_interaction") == pytest.approx(interacting, rel=1e-5)


KUBOTA_SOLUTES = {"sugar": "sucrose", "salt": "NaCl", "skim_milk": "skim_milk"}


@pytest.mark.parametrize(("method", "worst"), [("kubota1980", 0.0055), ("kubota1980_power", 0.0044)])
def test_kubota_density_follows_the_single_series(paper, method, worst):
    rows = paper("kubota1980_density_fits").query("source == 'measured' and x == 'T_K'")
    assert len(rows) == 12
    for row in rows.itertuples():
        T = np.linspace(row.T_min_K, min(row.T_max_K, 323.2), 5)
        found = Brine({KUBOTA_SOLUTES[row.solute]: row.w_min}).density(T, method)
        assert found == pytest.approx(np.polyval([row.d, row.c, row.b, row.a], T), rel=worst)


def test_kubota_viscosity_follows_the_single_series(paper):
    rows = paper("kubota1980_viscosity_fits").query("source != 'handbook'")
    worst = {"sugar": 0.045, "salt": 0.03, "series A": 0.062, "series B": 0.13}
    assert len(rows) == 15
    for row in rows.itertuples():
        T = np.linspace(row.T_min_K, row.T_max_K, 5)
        method = "kubota1980_milk_b" if row.source == "series B" else "kubota1980"
        found = Brine({KUBOTA_SOLUTES[row.solute]: row.w}).viscosity(T, method)
        assert found == pytest.approx(
            row.a_Pa_s * np.exp(row.b_K3 / T**3), rel=worst.get(row.source) or worst[row.solute]
        )


def test_kubota_limits_mixtures_more_than_single_solutes():
    assert Brine(NaCl=[0.2, 0.05], sucrose=[0, 0.05]).viscosity(300, "kubota1980").shape == (2,)
    with pytest.raises(OutOfRangeError, match="0–15 %"):
        Brine(NaCl=0.1, sucrose=0.1).viscosity(300, "kubota1980")


def test_a_solute_at_zero_per_cent_still_uses_its_own_equation():
    together = Brine(NaCl=[0.0, 0.1]).viscosity(300, "kubota1980")
    assert Brine(NaCl=0.0).viscosity(300, "kubota1980") == pytest.approx(together[0])


def test_grigoras_range_is_not_a_rectangle():
    assert Brine(CaCl2=0.2).density(400, "grigoras2016_eq6") > 1000
    with pytest.raises(OutOfRangeError):
        Brine(CaCl2=0.35).density(400, "grigoras2016_eq6")


def test_method_records():
    records = Brine(CaCl2=0.2).methods("viscosity")
    assert [each.name for each in records] == ["recommended", "grigoras2016_eq10", "grigoras2016_eq11"]
    assert (
        "Grigoraș" in records[2].source
        and "223.15–293.15 K" in records[2].range
        and "2.6 %" in records[2].accuracy
    )
    assert not records[0].estimate
    assert "sucrose" in Brine(sucrose=0.2).methods("heat_capacity")[0].estimate
    assert "mixing rule" in Brine(NaCl=0.1, ethanol=0.1).methods("density")[0].estimate


def test_a_method_that_does_not_cover_the_brine_lists_those_that_do():
    with pytest.raises(BrineError, match="recommended, grigoras2016_eq10, grigoras2016_eq11"):
        Brine(CaCl2=0.2).viscosity(280, "simion2015_eq9")
    with pytest.raises(BrineError, match="Did you mean 'simion2015_eq3'"):
        Brine(NaCl=0.2).density(280, "simion_eq3")


def test_an_unphysical_extrapolated_value_raises():
    with pytest.raises(OutOfRangeError, match="no physical"):
        Brine(NaCl=0.1).density(5000, "simion2015_eq3", **FREE)
