"""The inputs that `Brine` accepts, and the errors for invalid ones."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from operator import methodcaller

import numpy as np
import pandas as pd
import pint
import pytest

from brine_thermo import Brine, BrineError, OutOfRangeError, PhaseError

FREE = {"extrapolate": True, "metastable": True}
PROPERTIES = ["density", "viscosity", "kinematic_viscosity", "heat_capacity", "thermal_conductivity",
              "water_activity", "vapor_pressure", "enthalpy"]  # fmt: skip


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Brine(NaCI=0.1), "Did you mean 'NaCl'"),
        (lambda: Brine({"calcium cloride": 0.1}), "Did you mean 'calcium chloride'"),
        (lambda: Brine({"NaCl": 0.1}, salt=0.1), "twice"),
        (lambda: Brine("NaCl"), "by name"),
        (lambda: Brine(NaCl=-0.1), "negative"),
        (lambda: Brine(NaCl=float("nan")), "finite"),
        (lambda: Brine(NaCl=None), "not None"),
        (lambda: Brine(NaCl="0.1"), "plain number"),
        (lambda: Brine(NaCl=True), "plain number"),
        (lambda: Brine(NaCl=[[0.1], [0.1, 0.2]]), "plain number"),
        (lambda: Brine(NaCl=0.5, sucrose=0.5), "no water"),
        (lambda: Brine(NaCl=[0.1, 0.2], KCl=[0.1, 0.1, 0.1]), r"NaCl \(2,\), KCl \(3,\)"),
        (lambda: Brine(NaCl=[0.1, 0.2]).at([280, 290, 300]), "do not broadcast"),
        (lambda: Brine().at(float("nan"), **FREE), "finite"),
        (lambda: Brine().at(float("inf"), **FREE), "finite"),
        (lambda: Brine().density(0, **FREE), "kelvin"),
        (lambda: Brine().density(280 + 0j), "plain number"),
        (lambda: Brine().density(np.ma.array([280, 290], mask=[0, 1])), "finite"),
        (lambda: Brine().density(pd.Series([280, None], dtype="Float64")), "number"),
        (lambda: Brine().density(pint.Quantity(280.0, "degF")), "plain number"),
        (lambda: Brine().methods("viscocity"), "Did you mean 'viscosity'"),
        (lambda: Brine(NaCl=0.1).uncertainty("density"), "T must be"),
    ],
)
def test_invalid_input_raises_an_error_that_names_the_cause(call, message):
    with pytest.raises(BrineError, match=message):
        call()


def test_the_hierarchy_of_the_exception_classes():
    assert PhaseError.__mro__[:4] == (PhaseError, OutOfRangeError, BrineError, ValueError)


def test_an_array_error_names_the_first_bad_element_and_counts_them():
    with pytest.raises(PhaseError, match=r"10 % NaCl at 260\.00 K.*index 1; 2 of 3"):
        Brine(NaCl=0.1).density([280, 260, 250])


def test_extrapolate_and_metastable_are_independent():
    brine = Brine(NaCl=0.1)
    assert brine.density(260, metastable=True) > brine.density(380, extrapolate=True)
    with pytest.raises(PhaseError):
        brine.density(260, extrapolate=True)
    for T in (380, 230):  # too hot; too deeply supercooled
        with pytest.raises(OutOfRangeError, match="extrapolate=True"):
            brine.density(T, metastable=True)


def test_round_off_at_a_limit_passes():
    assert Brine(CaCl2=1 - 0.6 + 1e-16).density(273.15 + 100) > 1300


@pytest.mark.parametrize("name", PROPERTIES)
@pytest.mark.parametrize("others", [{}, {"ethanol": 0.03125}])
def test_every_kind_of_input_agrees(name, others):
    def compute(w, T):
        return getattr(Brine(NaCl=w, **others), name)(T)

    expected = compute(0.125, 280.0)
    for w, T in [(0.125, 280), (np.float32(0.125), np.float32(280)), (np.array(0.125), np.int64(280))]:
        assert type(compute(w, T)) is float and compute(w, T) == pytest.approx(expected, rel=1e-12)
    for kind in (list, tuple, np.array, pd.Series, lambda x: np.array(x, dtype=np.float32)):
        for found in (
            compute(0.125, kind([280, 280])),
            compute(kind([0.125] * 2), 280),
            compute(kind([0.125]), kind([280] * 2)),
        ):
            assert found.dtype == float and found == pytest.approx([expected] * 2, rel=1e-10)
    grid = compute([[0.0], [0.125]], [300, 290, 280])
    assert grid.shape == (2, 3) and grid[1, 2] == pytest.approx(expected, rel=1e-10)
    assert compute([], 280).shape == compute(0.125, []).shape == (0,)
    assert compute(np.zeros(3), 280).shape == (3,)


def test_empty_arrays_everywhere():
    empty = Brine(NaCl=[])
    results = [empty.freezing_point(), empty.crystallization().T, empty.slurry(270).ice_fraction,
               empty.uncertainty("density", 280), Brine.from_freezing_point("NaCl", []).composition["NaCl"],
               Brine.from_density("NaCl", [], 290).composition["NaCl"],
               Brine(NaCl=0.1).slurry([]).rho]  # fmt: skip
    assert [each.shape for each in results] == [(0,)] * 7


def test_arrays_longer_than_one_block():
    T = np.linspace(260, 360, 20_001)
    brine = Brine(NaCl=np.linspace(0.2, 0.1, T.size), KCl=0.02)
    assert brine.at(T).mu[-1] == pytest.approx(Brine(NaCl=0.1, KCl=0.02).viscosity(360.0))


def test_a_brine_is_immutable_and_leaves_its_inputs_alone():
    w, T = np.array([0.1, 0.2]), np.array([280.0, 290.0])
    brine = Brine(NaCl=w)
    state = brine.at(T)
    assert (w == [0.1, 0.2]).all() and (T == [280, 290]).all() and w.flags.writeable
    w[:], T[:] = 0.0, 300.0
    assert (brine.at([280, 290]).rho == state.rho).all() and state.T[0] == 280
    with pytest.raises(TypeError):
        brine.composition["NaCl"] = 0.3
    with pytest.raises(ValueError, match="read-only"):
        brine.composition["NaCl"][0] = 0.3
    with pytest.raises(AttributeError):
        brine.composition = {}


def test_equality_copying_and_printing():
    brine = Brine(CaCl2=0.05, salt=0.15)
    assert brine == eval(repr(brine)) == copy.deepcopy(brine) != Brine(NaCl=0.15)
    assert hash(brine) == hash(Brine(NaCl=0.15, CaCl2=0.05, KCl=0))
    assert str(brine) == "15 % NaCl + 5 % CaCl2"


def test_a_pickle_holds_no_cache():
    brine = Brine(NaCl=0.15, CaCl2=0.05)
    fresh = pickle.dumps(brine)
    brine.at([280.0, 290.0])
    assert pickle.dumps(brine) == fresh


def test_threads_and_processes():
    temperatures = np.linspace(258, 360, 200).tolist()
    expected = [Brine(NaCl=0.15, CaCl2=0.05).at(T) for T in temperatures]
    brine = Brine(NaCl=0.15, CaCl2=0.05)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(brine.at, temperatures)) == expected
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(methodcaller("at", 258.0), brine).result() == expected[0]
