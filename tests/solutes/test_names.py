"""Misspelt names, and names of other chemicals."""

import pytest

from brine_thermo import (
    Brine,
    BrineError,
    immersion,
    pipe,
)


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
        *map(fitting, ["foot_valve", "needle_valve", "elbow_30"]),
        lambda: immersion.Food.named("tomato"),
    ):
        with pytest.raises(BrineError, match="For another") as raised:
            call()
        assert "Did you mean" not in str(raised.value)
