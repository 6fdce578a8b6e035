"""The activity models against check values, measurements, PHREEQC and Gibbs–Duhem."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, compare, solubility
from brine_thermo.correlations.activity_methods import MODELS
from brine_thermo.solutes import by_name, canonical, molalities
from brine_thermo.water import M_WATER

SALTS = ("NaCl", "KCl", "CaCl2", "MgCl2")
UNIQUAC = "extended_uniquac"
FOUR_SALTS = {"NaCl": 0.05, "KCl": 0.03, "CaCl2": 0.06, "MgCl2": 0.04}
# Composition; extended UNIQUAC's ln a_w at 298.15 and 263.15 K, and Tf; Pitzer's ln a_w at 263.15 K, and Tf.
CHECKS = [
    ({"NaCl": 0.05}, -0.0297875, -0.0286493, 270.1629, -0.0293302, 270.1001),
    ({"NaCl": 0.2}, -0.1809326, -0.1712418, 256.0356, -0.1665332, 256.4351),
    ({"KCl": 0.15}, -0.0801940, -0.0752522, 265.3730, -0.0743354, 265.4684),
    ({"CaCl2": 0.1}, -0.0570149, -0.0561738, 267.3308, -0.0573064, 267.2552),
    ({"CaCl2": 0.3}, -0.4303729, -0.4469154, 225.1161, -0.4691679, 224.9163),
    ({"MgCl2": 0.15}, -0.1570537, -0.1651653, 256.1257, -0.1538885, 257.3130),
    ({"ethanol": 0.05}, -0.0184747, -0.0189718, 271.2092, None, None),
    ({"NaCl": 0.1, "KCl": 0.1}, -0.1468934, -0.1379858, 259.2056, -0.1319422, 259.7723),
    ({"NaCl": 0.1, "CaCl2": 0.15}, -0.2772680, -0.2797055, 245.2672, -0.2757831, 245.6300),
    ({"NaCl": 0.05, "MgCl2": 0.1}, -0.1400052, -0.1418301, 258.6489, -0.1356926, 259.2639),
    ({"NaCl": 0.05, "ethanol": 0.03}, -0.0448488, -0.0438431, 268.6070, None, None),
    (FOUR_SALTS, -0.1509597, -0.1487239, 258.0459, -0.1455420, 258.3235),
]
estimated_pair = pytest.mark.filterwarnings("ignore:This result is an estimate")


def records(amounts):
    return {canonical(name): amount for name, amount in amounts.items()}


@estimated_pair
@pytest.mark.parametrize(("w", "warm", "cold", "Tf", "pitzer_cold", "pitzer_Tf"), CHECKS)
def test_check_values(w, warm, cold, Tf, pitzer_cold, pitzer_Tf):
    brine = Brine(w)
    assert np.log(brine.water_activity([298.15, 263.15], UNIQUAC, metastable=True)) == pytest.approx(
        [warm, cold], abs=2e-7
    )
    assert brine.freezing_point(UNIQUAC) == pytest.approx(Tf, abs=1e-4)
    for method in ("pitzer", "recommended") * (pitzer_Tf is not None):
        assert np.log(brine.water_activity(263.15, method, metastable=True)) == pytest.approx(
            pitzer_cold, abs=2e-7
        )
        assert brine.freezing_point(method) == pytest.approx(pitzer_Tf, abs=1e-4)


@estimated_pair
def test_ion_coefficients():
    ions = ("Na+", "K+", "Ca2+", "Mg2+", "Cl-")
    pitzer = Brine(FOUR_SALTS).activity(263.15, "pitzer").gamma
    assert np.log([pitzer[ion] for ion in ions]) == pytest.approx(
        [-0.586756, -1.108324, -1.234180, -0.671681, 0.119194], abs=1e-6
    )
    m = by_name(molalities(records(FOUR_SALTS)))
    x_water = 1 / (1 + M_WATER * (2 * (m["NaCl"] + m["KCl"]) + 3 * (m["CaCl2"] + m["MgCl2"])))
    uniquac = Brine(FOUR_SALTS).activity(263.15, UNIQUAC).gamma
    expected = [-2.921594, -4.186526, -6.649583, -6.127779, 2.724283]
    assert np.log([uniquac[ion] / x_water for ion in ions]) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("method", "tolerance"), [("pitzer", 0.003), (UNIQUAC, 0.03)])
def test_one_molal_nacl_has_the_textbook_coefficients(method, tolerance):
    activity = Brine(NaCl=[0, 58.44277 / 1058.44277]).activity(298.15, method)
    assert activity.osmotic_coefficient == pytest.approx([1, 0.936], abs=tolerance)
    assert activity.mean_gamma["NaCl"] == pytest.approx([1, 0.657], abs=tolerance)


@pytest.mark.parametrize(
    ("second", "limit"), [("KCl", 0.61), ("CaCl2", 0.82), ("MgCl2", 1.71), ("EtOH", 0.15)]
)
def test_uniquac_stays_within_the_papers_deviations(paper, second, limit):
    rows = paper("tello2011_endpoints")
    rows = rows[rows[f"w_{second}"] > 0]
    found = Brine({"NaCl": rows.w_NaCl, second: rows[f"w_{second}"]}).freezing_point(UNIQUAC)
    assert round(abs(found - rows.Tf_K).max(), 2) <= limit


def test_default_freezing_point_on_the_measured_end_points():
    rows = compare.paper_data("freezing_point")
    found = Brine({name: rows[name] for name in (*SALTS, "ethanol")}).freezing_point()
    assert len(rows) == 29
    assert abs(found - rows.value).max() <= 0.4


@pytest.mark.parametrize(
    ("method", "m"),
    [
        (UNIQUAC, {"NaCl": 1.0, "KCl": 0.5, "CaCl2": 0.8, "MgCl2": 0.4}),
        (UNIQUAC, {"NaCl": 2.0, "ethanol": 1.0}),
        ("pitzer", {"NaCl": 1.0, "KCl": 0.5, "CaCl2": 0.8, "MgCl2": 0.4}),
        ("recommended", {"NaCl": 1.0, "CaCl2": 0.8, "ethanol": 4.0, "sucrose": 0.5, "glucose": 0.7}),
    ],
)
@pytest.mark.parametrize("T", [255.0, 350.0])
def test_gibbs_duhem(method, m, T):
    amounts = {"water": 1 / M_WATER, **m}
    for name in m:
        up, down = (
            MODELS[method].ln_activities(T, records(m | {name: m[name] + step})) for step in (1e-5, -1e-5)
        )
        assert sum(n * (up[k] - down[k]) / 2e-5 for k, n in amounts.items()) == pytest.approx(0, abs=1e-6)


def test_uniquac_never_returns_the_cold_root():
    free = {"extrapolate": True, "metastable": True}
    found = Brine(CaCl2=np.linspace(0, 0.32, 200)).freezing_point(UNIQUAC, **free)
    assert found[0] == 273.15 and (np.diff(found) < 0).all() and np.diff(found).min() > -2
    with pytest.raises(OutOfRangeError, match="no ice root"):
        Brine(CaCl2=0.33).freezing_point(UNIQUAC, **free)
    assert Brine(NaCl=0.3).freezing_point(UNIQUAC, metastable=True) == pytest.approx(241.4, abs=0.05)


def test_uniquac_refuses_what_it_has_no_parameters_for():
    with pytest.raises(BrineError, match=r"no parameters for .*ethanol"):
        Brine(CaCl2=0.1, ethanol=0.05).freezing_point(UNIQUAC, extrapolate=True)
    with pytest.raises(OutOfRangeError, match="7 % ethanol"):
        Brine(ethanol=0.2).freezing_point(UNIQUAC)
    with pytest.warns(BrineWarning, match="estimate"):
        Brine(KCl=0.05, MgCl2=0.05).freezing_point(UNIQUAC)


def test_pitzer_reproduces_phreeqc_coldchem():
    pytest.importorskip("phreeqc")
    from tools.peers import phreeqc

    random = np.random.default_rng(1)
    w = dict(zip(SALTS, (random.dirichlet([0.7] * 4, 40) * random.uniform(0.02, 0.2, (40, 1))).T))
    solutions = [molalities(records(dict(zip(w, row)))) for row in zip(*w.values())]
    T = random.uniform(255, 298, 40)
    ours, theirs = Brine(w).activity(T, "pitzer", metastable=True), phreeqc("ColdChem.dat", zip(T, solutions))
    assert np.log(ours.water_activity) == pytest.approx(theirs["water"], abs=5e-5)
    assert 3 * np.log(ours.mean_gamma["CaCl2"]) == pytest.approx(theirs["CaCl2"], abs=0.005)
    on_ice_line = phreeqc("ColdChem.dat", zip(Brine(w).freezing_point("pitzer", metastable=True), solutions))
    assert abs(on_ice_line["ice"]).max() / 0.0097 < 0.01  # K


@pytest.mark.parametrize(
    ("salt", "T", "humidity"),
    # Over saturated solutions: Greenspan (1977), J. Res. Natl. Bur. Stand. 81A, 89.
    [("NaCl", 323.15, 0.744), ("KCl", 323.15, 0.812), ("KCl", 353.15, 0.789), ("MgCl2", 323.15, 0.305),
     ("MgCl2", 353.15, 0.261), ("MgCl2", 373.15, 0.220)],
)  # fmt: skip
def test_hot_water_activity_against_humidity_fixed_points(salt, T, humidity):
    assert Brine({salt: solubility(salt, T)}).water_activity(T) == pytest.approx(humidity, abs=0.02)


def test_vapour_pressures():
    T = np.linspace(274, 373, 12)
    assert Brine().vapor_pressure(T) == pytest.approx(PropsSI("P", "T", T, "Q", 0, "Water"), rel=2e-4)
    # Boiling points at 1 atm: 26 % NaCl 107.5 °C, 40 % CaCl2 120 °C, 40 % ethanol 83 °C.
    for w, t in (({"NaCl": 0.26}, 107.5), ({"CaCl2": 0.4}, 120.0), ({"ethanol": 0.4}, 83.0)):
        assert Brine(w).vapor_pressure(273.15 + t) == pytest.approx(101325, rel=0.02)
