"""What every result shares: its rows, and the warnings that it keeps."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Barrier

import pytest

from brine_thermo import BrineError, BrineWarning
from brine_thermo.errors import keeps_warnings, warn
from brine_thermo.output.summary import Report, summary_field


@dataclass(frozen=True)
class Cooler(Report):
    T: float = summary_field("outlet", "K")
    rise: float = summary_field("  rise", "ΔK", "temperature rise")
    duty: tuple = summary_field("duty", "kW")
    regime: str = summary_field("regime")
    unused: float | None = summary_field("unused", "kW", default=None)


@keeps_warnings
def cooler(*messages, then=lambda: None):
    for message in messages:
        warn(message)
    then()
    return Cooler(233.15, 5.0, (3516.853, 7033.706), "laminar")


@pytest.mark.parametrize(
    ("units", "values", "names"),
    [
        ("si", [233.15, 5, (3.516853, 7.033706)], ["K", "K", "kW"]),
        ("metric", [-40, 5, (3.516853, 7.033706)], ["°C", "K", "kW"]),
        ("US", [-40, 9, (1, 2)], ["°F", "°F", "TR"]),
    ],
)
def test_rows_carry_their_units(units, values, names):
    rows = cooler().rows(units)
    assert [row.label for row in rows] == ["outlet", "temperature rise", "duty", "regime"]
    assert [row.value for row in rows] == [*(pytest.approx(x, rel=1e-6) for x in values), "laminar"]
    assert [row.unit for row in rows] == [*names, ""]


def test_an_unknown_system_of_units_is_refused():
    with pytest.raises(BrineError, match="si, metric, us"):
        cooler().rows("imperial")


def test_warnings_are_issued_and_kept_once_each():
    with pytest.warns(BrineWarning) as issued:
        result = cooler("a", "b", "a")
    assert issued[0].filename == __file__
    assert result.warnings == pickle.loads(pickle.dumps(result)).warnings == ("a", "b")
    assert cooler().warnings == () and result == cooler()


def test_hidden_warnings_are_kept_and_an_inner_result_keeps_only_its_own():
    inner = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        outer = cooler("outer", then=lambda: inner.append(cooler("inner")))
    assert (outer.warnings, inner[0].warnings) == (("outer", "inner"), ("inner",))


@pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")
def test_threads_keep_their_warnings_apart():
    both = Barrier(2)
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda name: cooler(then=lambda: (both.wait(), warn(name), both.wait())), "ab")
    assert [each.warnings for each in results] == [("a",), ("b",)]


@pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")
def test_the_warnings_are_not_among_the_variables_of_a_result():
    result = cooler("warned")
    assert result.warnings and type(result)(**vars(result)) == result
