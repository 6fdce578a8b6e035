"""Plant files against the same jobs in Python, and the errors for the mistakes that users make."""

import re

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, immersion, pipe, plant
from tests.test_docs import ROOT, blocks
from tools import fixtures

NETWORK, LINE = blocks(ROOT / "docs/plant-files.md", "toml")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("plant") / "plant.toml"


def loaded(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return plant.load(path)


def contents(item):
    return item if isinstance(item, plant.Job) else (item.brine, item._tanks, item._links, item._tees)


def saved_and_loaded(path, item):
    plant.save(item, path)
    return plant.load(path)


def test_the_manuals_network_equals_the_one_in_python(path):
    net = pipe.Network(Brine(CaCl2=0.25)).vessel("buffer", P=2e5)
    net.pump("pump", "buffer", "s0", curve=[(0, 22), (15 / 3600, 19), (30 / 3600, 11)])
    for i in (1, 2, 3):
        net.pipe(f"supply {i}", f"s{i - 1}", f"s{i}", length=20, NPS=2.5)
        net.device(f"cooler {i}", f"s{i}", "return", heat=15e3, Kv=8)
    net.device("chiller", "return", "buffer", Kv=40, T_out=258.15)
    pd.testing.assert_frame_equal(loaded(path, NETWORK).solve().links, net.solve().links, rtol=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_manuals_line_equals_the_one_in_python(path, encoding):
    stage = immersion.Stage(Brine(NaCl=0.21), T=258.15, velocity=0.2, T_target=263.15)
    food, shape = immersion.Food.named("shrimp"), immersion.Cylinder(0.015, length=0.06)
    expected = immersion.simulate_line(food, shape, [stage], T_initial=281.15)
    text = LINE.replace('"-15C"', '"5°F"').replace("\n", "\r\n")
    assert loaded(path, text, encoding).solve().time == pytest.approx(expected.time, rel=1e-6)


def test_every_kind_of_job_is_saved_without_loss(path):
    examples = [plant.load(each) for each in sorted((ROOT / "examples").glob("*.toml"))]
    assert len(examples) == 4
    for item in (*examples, *fixtures.described().values()):
        assert contents(saved_and_loaded(path, item)) == contents(item)
        assert path.stat().st_size < 10_000  # the rink's thousand parts are written as repeats


@pytest.mark.parametrize(
    "brine",
    [*fixtures.brines().values(), Brine(), Brine(NaCl=0.05).with_ice(2.0), Brine(MPG=0.4).using("ashrae")],
    ids=str,
)
def test_every_kind_of_brine_is_saved_without_loss(path, brine):
    net = pipe.Network(brine).tank("a", P=2e5, T=280).tank("b", P=1e5, T=280).valve("V", "a", "b", Kv=3)
    found = saved_and_loaded(path, net).brine
    assert repr(found) == repr(brine) and found.viscosity(280) == brine.viscosity(280)


@given(
    names=st.lists(
        st.text("ab 019{}i\"'\\<é", min_size=1).filter(str.strip), min_size=1, max_size=8, unique=True
    ),
    count=st.integers(0, 9),
    length=st.floats(0.1, 1e3),
    T=st.floats(274, 350),
    w=st.floats(1e-6, 0.2),
)
def test_any_names_and_numbers_are_saved_without_loss(path, names, count, length, T, w):
    net = pipe.Network(Brine(NaCl=w)).tank("from", P=2e5 + length, T=T).tank("to", P=1e5, T=T)
    for name in (*names, *(f"{names[0]} row {i}" for i in range(count))):
        net.pipe(name, "from", "to", length=length, diameter=0.01 + w)
    assert contents(saved_and_loaded(path, net)) == contents(net)


def test_a_finished_design_gives_the_same_flows_when_it_is_rated(path):
    design = plant.load(ROOT / "examples/brewery.toml").solve()
    rated = saved_and_loaded(path, design.network).solve()
    pd.testing.assert_series_equal(rated.links.mass_flow, design.links.mass_flow, rtol=2e-3)


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (NETWORK, "length =", "lenght =", ["pipe 'supply 1'", "'lenght'", "'length'"]),
        (NETWORK, '"20m"', "20", ["pipe 'supply 1'", "'length'", "unit"]),
        (NETWORK, '"20m"', '"20kg"', ["pipe 'supply 1'", "'length'"]),
        (NETWORK, '"20m"', '"-20m"', ["'supply 1'", "length"]),
        (NETWORK, 'end = "buffer"', 'end = "bufer"', ["device 'chiller'", "'end'", "'bufer'", "'buffer'"]),
        (NETWORK, 'kind = "pump"', 'kind = "pmp"', ["'pump'", "'pmp'"]),
        (NETWORK, "Kv = 40", "Kv = true", ["device 'chiller'", "'Kv'"]),
        (NETWORK, '"2bar"', "\"__import__('os').getcwd()\"", ["vessel 'buffer'", "'P'"]),
        (NETWORK, "last = 3", "last = 300000000", ["limit is 200,000"]),
        (NETWORK, "format = 1", "format = 2", ["format 2", "Upgrade"]),
        (NETWORK, "format = 1", 'format = "1"', ["without quotes"]),
        (NETWORK, "format = 1", "", ["'format' is missing"]),
        (NETWORK, '"2bar"', "2bar", ["not valid TOML", "line 8"]),
        (NETWORK, "format = 1", "format = 1\n#" + "x" * 5_000_000, ["over 5 MB"]),
        (NETWORK, '"25%"', "25", ["'brine'", "25%"]),
        (NETWORK, "Kv = 40", 'Kv = "40m3/h"', ["device 'chiller'", "'Kv'", "plain number"]),
        (NETWORK, '"20m"', '"20gal"', ["'length'", "but of volume"]),
        (NETWORK, 'curve = [["0m3/h", "22m"], ', 'duty = "50gpm" #', ["'duty'", "a flow and a head"]),
        (NETWORK, "NPS = 2.5", 'exclude = ["125mm"]', ["'exclude'", "their NPS"]),
        (NETWORK, "NPS = 2.5", 'schedule = "PE SDR11", exclude = [63]', ["'exclude'", "unit"]),
        (NETWORK, 'kind = "vessel"', 'kind = "tank"', ["'buffer'", "needs T"]),
        (NETWORK, "s{i-1}", "s{n-1}", ["{n-1} is not the counter"]),
        (NETWORK, 'CaCl2 = "25%"', 'MPG = "5%", propylene_glycol = "5%"', ["'MPG'", "'propylene_glycol'"]),
        (LINE, 'T = "-15C"', 'T_brine = "-15C"', ["'T_brine'", "'T'"]),
        (LINE, '"shrimp"', '{ name = "shrimp", fat = "3%" }', ["'food'", "whole composition"]),
        (LINE, '"-15C"', "-15", ["'stages'", "'T'", "unit"]),
        (LINE, '"shrimp"', '"shrimps"', ["'food'", "'shrimp'"]),
        (LINE, 'T_initial = "8C"', "", ["'T_initial' is missing"]),
        (LINE, 'T_target = "-10C"', 'T_target = "-10C"\nT_initial = "1C"', ["'stages'", "'T_initial'"]),
    ],
    ids=lambda x: re.sub(r"\W", "", str(x))[:12],
)
def test_an_error_names_the_part_and_the_key(path, text, old, new, words):
    assert old in text
    with pytest.raises(BrineError) as caught:
        loaded(path, text.replace(old, new))
    assert all(word in str(caught.value) for word in ["plant.toml", *words]), caught.value


def test_a_function_cannot_be_saved_and_the_old_file_is_kept(path):
    job = fixtures.described()["tank"].changed(capacity=lambda T: 2e4)
    path.write_text("the old file")
    with pytest.raises(BrineError, match=r"list of \(T, capacity\)"):
        plant.save(job, path)
    assert path.read_text() == "the old file"


@pytest.mark.parametrize(
    ("schedule", "size", "text"), [("PE SDR11", 0.125, '["125mm"]'), ("40", 0.125, "[0.125]")]
)
def test_an_excluded_size_is_written_as_its_schedule_names_it(path, schedule, size, text):
    net = pipe.Network(Brine()).tank("a", P=2e5, T=290).tank("b", P=1e5, T=290)
    net.pipe("main", "a", "b", length=10, schedule=schedule, exclude=[size])
    assert contents(saved_and_loaded(path, net)) == contents(net)
    assert f"    {text[1:-1]},\n" in path.read_text()
