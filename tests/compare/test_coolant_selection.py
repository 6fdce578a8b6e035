"""The choice of a coolant for a duty."""

import json
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

from brine_thermo import Brine, compare, pipe
from brine_thermo.cli import main


def test_each_row_has_the_margin_and_the_pump_power_of_size_loop(tmp_path):
    table = compare.coolants(243.15, plot=tmp_path / "coolants.png")
    assert len(table) == 18 and table.note[table.w.isna()].all() and "toxic" in table.hazards["methanol"]
    assert np.isnan(table.w["NaCl"]) and table.pump_power["CaCl2"] < table.pump_power["propylene_glycol"]
    for name, row in table.dropna().iterrows():
        brine = Brine({name: row.w})
        assert brine.freezing_point() == pytest.approx(238.15, abs=1e-3)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            loop = pipe.size_loop(
                brine, T_supply=243.1, T_return=243.2, duty=1e4 / 3, length=100, bores=[0.1]
            )
        assert row.pump_power == pytest.approx(loop.pump_power, rel=2e-3)
    rows = json.loads(CliRunner().invoke(main, ["coolants", "-T", "-30C", "--json"]).stdout)
    assert rows["CaCl2"]["w"] == pytest.approx(table.w["CaCl2"]) and rows["NaCl"]["w"] is None
    assert compare.coolants(290.0).w["NaCl"] == 0


def test_the_film_coefficient_of_a_laminar_coolant_follows_hausen():
    row = compare.coolants(243.15).loc["propylene_glycol"]
    Gz = 0.1 / 100 * row.Re * row.Pr
    Nu = 3.66 + 0.0668 * Gz / (1 + 0.04 * Gz ** (2 / 3))
    assert row.Re < 2000 and row.h == pytest.approx(Nu * row.k / 0.1)
