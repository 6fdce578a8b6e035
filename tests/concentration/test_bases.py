"""Concentration on every basis."""

import numpy as np
import pytest
import thermo
from hypothesis import given
from hypothesis import strategies as st

from brine_thermo import (
    Brine,
    BrineError,
    OutOfRangeError,
    PhaseError,
    recipes,
    solubility,
)
from brine_thermo.solutes import built_in

FROM = Brine.from_concentration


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
        (lambda: FROM("volume", NaCl=0.1), BrineError, "cannot be given by volume"),
        (lambda: FROM("volume", ethanol=40), BrineError, "40 % is written 0.4"),
        (lambda: FROM("volume", ethanol=0.95), OutOfRangeError, "range"),
        (lambda: FROM("volume", ethanol=0.3, T=350), OutOfRangeError, "pure ethanol"),
        (lambda: FROM("molarity", NaCl=6500), PhaseError, "saturation"),
        (lambda: FROM("mass_per_volume", CaCl2=5e3), BrineError, "no water"),
        (lambda: FROM("mole", ethanol=0.6, methanol=0.6), BrineError, "no water"),
        (lambda: FROM("molality", NaCl=-1), BrineError, "positive"),
        (lambda: FROM("molality", skim_milk=0.1), BrineError, "molar mass"),
        (lambda: FROM("molarity", CaCl2=1, K2CO3=1), BrineError, "reacts"),
        (lambda: FROM("brix", MPG=30), BrineError, "does not measure"),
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
