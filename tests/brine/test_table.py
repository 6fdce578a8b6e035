"""`Brine.table`."""

import pickle

import numpy as np
import pandas as pd
import pytest

from brine_thermo import (
    Brine,
    BrineError,
)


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
