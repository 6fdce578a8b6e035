"""Strong glycols and glycerol, cold milk, and the fits to solubilities and heats of dilution."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from brine_thermo import Brine, BrineWarning, OutOfRangeError, PhaseError, recipes
from brine_thermo.brine import margins


@pytest.mark.parametrize(("solute", "top"), [("MEG", 0.65), ("MPG", 0.65), ("glycerol", 0.70)])
def test_the_band_widens_past_the_data(solute, top):
    bands = Brine({solute: [0.55, 0.6, top]}).uncertainty("viscosity", 250.0)
    assert bands[2] > 1.8 * bands[1] and bands[1] < 1.3 * bands[0]
    assert (np.diff(Brine({solute: np.linspace(0.5, top, 20)}).viscosity(250.0)) > 0).all()
    with pytest.raises(OutOfRangeError, match="too high"):
        Brine({solute: top + 0.01}).density(293.15)


def test_strong_glycerol_agrees_with_measurements_and_with_melinder():
    assert Brine(glycerol=0.7).viscosity(293.15) == pytest.approx(0.0225, rel=0.03)  # Segur and Oberstar
    theirs = PropsSI("V", "T", 253.15, "P", 1e5, "INCOMP::MGL2[0.63]")
    assert Brine(glycerol=0.63).viscosity(253.15) == pytest.approx(theirs, rel=0.08)


def test_strong_glycerol_ends_where_glycerol_freezes_out():
    brine = Brine(glycerol=0.7)  # Lange's Handbook has it freeze at -37.8 °C
    assert brine.density(236.0) > 0
    for call in (lambda: brine.density(235.0), brine.freezing_point):
        with pytest.raises(OutOfRangeError, match="can crystallise"):
            call()
    with pytest.warns(BrineWarning, match="model ends at 235.35"):
        assert margins.freeze_margin(brine, 237.0) == pytest.approx(1.65)
    with pytest.raises(OutOfRangeError, match="coldest bath is at 230"):
        recipes.formulate(["glycerol"], T=229.5, margin=3.0)


def test_milk_is_a_labelled_estimate_down_to_its_freezing_point():
    milk = Brine(skim_milk=0.09)
    assert milk.freezing_point() == pytest.approx(272.62, abs=0.05)  # cow's milk freezes near -0.53 °C
    ratio = milk.viscosity([272.7, 277.15, 283.15]) / Brine().viscosity(
        [272.7, 277.15, 283.15], metastable=True
    )
    assert 1.1 * ratio[2] > ratio[0] > ratio[1] > ratio[2]  # it thickens a little faster than water
    assert "below 10 °C" in milk.methods("viscosity")[0].estimate
    assert milk.uncertainty("viscosity", 277.15) > 1.3 * milk.uncertainty("viscosity", 293.15)
    with pytest.raises(PhaseError):
        milk.density(272.0)


def test_lithium_chloride_salts_out_potassium_chloride_as_measured():
    first = Brine(KCl=0.118, LiCl=0.126).crystallization()  # doi:10.1021/je050111j
    assert first.solid == "KCl" and first.T == pytest.approx(297, abs=5)


@pytest.mark.parametrize(("solute", "w", "heat"), [("ethanol", 0.39, 57.6e3), ("K2CO3", 0.133, -0.8e3)])
def test_heats_of_dilution_agree_with_the_nbs_tables(solute, w, heat):
    strong, dilute, water = (Brine({solute: x}).enthalpy(298.15) for x in (w, w / 1e4, 0.0))
    assert strong - water - 1e4 * (dilute - water) == pytest.approx(heat, abs=2e3)
