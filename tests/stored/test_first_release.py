"""The files that 0.1.0 stored still open. Never regenerate them. test_releases.py covers later releases."""

import gzip
import json
import pickle
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
import thermo
from thermo.serialize import JsonOptEncodable

from brine_thermo import Brine, PhaseError, immersion, pipe, plugin
from brine_thermo.output.summary import summary_field

STORED = Path(__file__).parent.parent / "data/stored/0.1.0"


def read(name):
    return gzip.decompress((STORED / name).read_bytes())


def test_pickled_brines_foods_and_results():
    found = pickle.loads(read("objects.pickle.gz"))
    brine = Brine(NaCl=0.15, CaCl2=0.05)
    assert found["brine"] == brine and found["food"] == immersion.Food.named("shrimp")
    assert found["shape"] == immersion.Slab(0.02)
    assert found["state"].Pr == pytest.approx(brine.at(263.15).Pr, rel=0.05)
    assert found["slurry"].liquid.composition["NaCl"] > 0.05 and found["slurry"].mu > 0
    assert found["crystallization"].solid == "ice"
    assert "NPS" in str(found["loop"])


@pytest.mark.parametrize("kind", ["pickle", "json"])
def test_thermo_objects(kind):
    data = read(f"thermo.{kind}.gz")
    found = (
        pickle.loads(data)
        if kind == "pickle"
        else [JsonOptEncodable.from_json(each) for each in json.loads(data)]
    )
    uniquac, pitzer, *properties = found
    assert uniquac == plugin.ExtendedUNIQUAC(["water", "NaCl"], 263.15, [0.95, 0.05])
    assert pitzer == plugin.Pitzer(["water", "NaCl"], 263.15, [0.95, 0.05])
    assert len(properties) == 4
    for each in properties:
        expected = getattr(Brine(NaCl=0.2), each.brine_property)(270, "skarboviichuk")
        assert each.revert(each(270, 1e5, ws=[0.8, 0.2]), [0.8, 0.2]) == pytest.approx(expected)


def test_pickled_runs_and_errors():
    found = pickle.loads(read("results.pickle.gz"))
    assert "residence time" in str(found["freezer"]) and "time to target" in str(found["simulation"])
    assert found["simulation"].history.T_core[-1] == pytest.approx(263.15, abs=1e-3)
    assert "Reynolds" in str(found["pressure_drop"])
    assert (found["cylinder"], found["brick"]) == (
        immersion.Cylinder(0.015),
        immersion.Brick(0.02, 0.04, 0.08),
    )
    assert found["packaging"] == immersion.Packaging(1e-4) and found["method"].name == "simion2015_eq3"
    assert found["array_brine"] == Brine(NaCl=[0.1, 0.2], ethanol=0.05) and found["activity"].gamma["Na+"] > 0
    assert isinstance(found["error"], PhaseError) and "partly frozen" in found["error"].reason


def test_a_stored_result_prints_without_the_fields_that_were_added_since():
    @dataclass(frozen=True, kw_only=True)
    class Later(pipe.Loop):
        added: float | None = summary_field("a later figure", "kW", default=None)

    stored, later = pickle.loads(read("objects.pickle.gz"))["loop"], object.__new__(Later)
    vars(later).update(vars(stored))
    assert str(later) == str(stored)


OPEN = """if True:
    import gzip, json, pickle, sys
    kind, coolprop, *paths = sys.argv[1:]
    if coolprop == "without":
        sys.modules["CoolProp"] = None
    if kind == "json":
        from brine_thermo import plugin
        from thermo.serialize import JsonOptEncodable
    for path in paths:
        data = gzip.open(path).read()
        found = pickle.loads(data) if kind == "pickle" else JsonOptEncodable.from_json(json.loads(data))
        state = {"T": 260, "P": 1e5, "zs": [0.95, 0.05]}
        print(found.flash(**state).mu() if hasattr(found, "flash") else found(**state))"""


@pytest.mark.parametrize("coolprop", ["with", "without"])
@pytest.mark.parametrize("kind", ["pickle", "json"])
def test_objects_that_contain_thermo_objects_open_in_a_fresh_process(kind, coolprop, root, tmp_path):
    with plugin.registered():
        source = thermo.Mixture(["water", "calcium chloride"], zs=[0.95, 0.05]).ViscosityLiquidMixture
    assert any(
        hasattr(pure, "CP_f") for pure in source.ViscosityLiquids
    )  # only present if CoolProp is installed
    data = pickle.dumps(source) if kind == "pickle" else json.dumps(source.as_json()).encode()
    (tmp_path / "new.gz").write_bytes(gzip.compress(data))
    paths = [tmp_path / "new.gz", STORED / f"flasher.{kind}.gz"][:: 1 if coolprop == "with" else -1]
    printed = subprocess.check_output(
        [sys.executable, "-c", OPEN, kind, coolprop, *paths], text=True, cwd=root
    )
    assert list(map(float, printed.split())) == pytest.approx(
        [source(260, 1e5, zs=[0.95, 0.05])] * 2, rel=1e-4
    )
