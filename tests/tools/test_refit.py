"""Our own fits, run on a made-up solute whose true properties are CoolProp's for aqueous ammonia."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from brine_thermo import Brine
from brine_thermo.solutes import record, registry

pytest.importorskip("phreeqc")
from tools import measurements, records, refit, stand_ins

KEYS = {"density": "D", "viscosity": "V", "heat_capacity": "C", "thermal_conductivity": "L"}


def true(key, T, w):
    return np.array([PropsSI(key, "T", t, "P", 1e5, f"INCOMP::MAM[{x}]") for t, x in np.broadcast(T, w)])


@pytest.fixture
def blank():
    """A record with nothing fitted, which takes the name of a built-in solute during one test."""
    kept, data = record.load("glycerol"), records.read("glycerol")
    data |= {"molar_mass": 0.01703, "coolprop": [], "fit": {"powers": 4, "activity": {"rows": 2}}}
    data["range"] = {"T": [250.0, 303.15], "w": [0, 0.2]}
    data["mixing"] = {"family": "polyol", "equal_strength": 0.2}
    data["properties"] = {
        name: {"sources": [], "uncertainty": [], "coefficients": [[0.0] * 6]} for name in data["properties"]
    }
    records.use(data)
    yield data
    record._loaded["glycerol"] = kept
    registry.built_in.cache_clear(), registry._spellings.cache_clear()


def test_one_solute_is_fitted_from_any_folder(blank, tmp_path):
    random = np.random.default_rng(0)
    T, w = random.uniform([272, 0.02], [303, 0.2], (60, 2)).T
    for name, key in (KEYS | {"freezing_point": "T_freeze"}).items():
        table = {"composition": [f"glycerol={x}" for x in w], "T_K": T, "value": true(key, T, w)}
        pd.DataFrame(table | {"source": ["A", "B", "C"] * 20, "kind": "measured"}).to_csv(
            tmp_path / f"{name}.csv", index=False
        )
    refit.refit(tmp_path, blank)
    brine = Brine({records.use(blank): 0.11})
    for name, key in KEYS.items():
        off = abs(getattr(brine, name)(285.0) / true(key, 285.0, 0.11)[0] - 1)
        assert off < brine.uncertainty(name, 285.0) < 0.05 and off < {
            "density": 5e-4,
            "viscosity": 0.015,
        }.get(name, 0.005)
    assert brine.freezing_point() == pytest.approx(true("T_freeze", 290, 0.11)[0], abs=0.2)
    assert blank["properties"]["density"]["sources"] == ["A", "B", "C"]


def test_leaving_a_source_out_drops_what_was_made_from_it():
    rows = stand_ins.points("heat_capacity", record.load("ethanol"))
    assert (
        len(rows)
        and measurements.unseen(rows, "Melinder").empty
        and len(measurements.unseen(rows, "Hoga")) == len(rows)
    )
