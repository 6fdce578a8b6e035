"""What `tools.fixtures` stored for each release opens, whole, in a fresh process, and still works.

Stored numbers must come back exactly. Numbers that are worked out afresh may move as far as a refit might.
"""

import gzip
import importlib
import inspect
import json
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import brine_thermo
from brine_thermo import Brine, PhaseError, fitting, immersion, pipe
from tests.test_architecture import PUBLIC
from tools import fixtures

RELEASES = sorted(path.parent for path in fixtures.STORED.glob("*/contents.json.gz"))
REFIT = 0.05


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def folder(request):
    return request.param


def read(folder, name):
    data = gzip.decompress((folder / f"{name}.gz").read_bytes())
    return pickle.loads(data) if name.endswith("pickle") else json.loads(data)


def in_a_fresh_process(code, root, *arguments):
    command = [sys.executable, "-c", f"import gzip, json, pickle, sys\nif True:{code}", *arguments]
    return json.loads(subprocess.check_output(command, cwd=root))


def assert_holds(found, stored, where):
    """Later releases may add fields, and nothing else."""
    if isinstance(stored, dict):
        for name, each in stored.items():
            assert_holds(found[name], each, f"{where}.{name}")
    elif isinstance(stored, list):
        for ours, theirs in zip(found, stored, strict=True):
            assert_holds(ours, theirs, where)
    else:
        assert repr(found) == repr(stored), where


def test_this_release_has_stored_every_public_class():
    folder = fixtures.STORED / brine_thermo.__version__
    objects = [*read(folder, "objects.pickle"), *read(folder, "thermo.pickle").values()]
    public = {
        getattr(importlib.import_module(f"brine_thermo{module}"), name)
        for module, names in PUBLIC.items()
        for name in names.replace("METHOD", "").replace("FITTINGS", "").replace("FOODS", "").split()
    }
    assert set(filter(inspect.isclass, public)) <= set(map(type, objects))


def test_pickles_come_back_whole(folder, root):
    code = """
        objects = pickle.load(gzip.open(sys.argv[1]))
        from tools.fixtures import plain
        assert all(str(each) and repr(each) for each in objects)
        print(json.dumps([[type(each).__name__, plain(each)] for each in objects]))"""
    found = in_a_fresh_process(code, root, folder / "objects.pickle.gz")
    for ours, stored in zip(found, read(folder, "contents.json"), strict=True):
        assert_holds(ours, stored, stored[0])


def test_pickles_need_no_particular_pandas(folder):
    for name in ("objects", "thermo"):
        assert b"pandas" not in gzip.decompress((folder / f"{name}.pickle.gz").read_bytes())


def test_stored_models_can_be_run_again(folder):
    first = {type(each): each for each in reversed(read(folder, "objects.pickle"))}
    flow, stored = first[pipe.Network].solve(), first[pipe.Flow]
    for table in ("links", "nodes", "pumps"):
        pd.testing.assert_frame_equal(getattr(flow, table), getattr(stored, table), rtol=REFIT, atol=1e-6)
    run = immersion.simulate(
        first[immersion.Food], first[immersion.Cylinder], first[Brine],
        T_brine=257.0, T_initial=283.0, T_target=263.0, velocity=0.2,
    )  # fmt: skip
    assert run.time == pytest.approx(first[immersion.Simulation].time, rel=REFIT)


@pytest.mark.parametrize("kind", ["solute", "product", "method"])
def test_saved_and_pickled_fits_still_give_their_data(folder, kind):
    saved = fitting.load(folder / f"fit-{kind}.json")
    (pickled,) = (each for each in read(folder, "objects.pickle") if repr(each) == repr(saved))
    expected = fixtures.made_up(265.0, 0.3 if kind == "product" else 0.33)
    for fit in (saved, pickled):
        brine = fit.brine(*{"solute": [0.33], "product": [], "method": [0.28]}[kind])
        for property in ["viscosity"] if kind == "method" else list(expected)[:4]:
            assert getattr(brine, property)(265.0) == pytest.approx(expected[property], rel=0.01)
        with pytest.raises(PhaseError):
            brine.at(225.0, extrapolate=True)


@pytest.mark.parametrize("kind", ["pickle", "json"])
def test_thermo_objects_give_the_brines_properties(folder, kind, root):
    code = """
        if sys.argv[1].endswith("pickle.gz"):
            found = pickle.load(gzip.open(sys.argv[1]))
        else:
            from brine_thermo import plugin
            from thermo.serialize import JsonOptEncodable
            found = json.load(gzip.open(sys.argv[1]))
            found = {name: JsonOptEncodable.from_json(each) for name, each in found.items()}
        state = json.loads(sys.argv[2])
        mu = [found["flasher"].flash(**state).mu(), found["result"].mu()]
        mu.append(found["package"].ViscosityLiquidMixture(**state))
        if "mixture" in found:
            mu += [found["mixture"].mu, found["stream"].mu, found["flow"].mu()]
        activities = [found[name].gammas()[0] * state["zs"][0] for name in ("uniquac", "pitzer")]
        print(json.dumps([mu, activities, found["fitted"](265.0, 1e5, ws=[0.67, 0.33])]))"""
    mu, activities, fitted = in_a_fresh_process(
        code, root, folder / f"thermo.{kind}.gz", json.dumps(fixtures.STATE)
    )
    brine, T = Brine.from_concentration("mole", CaCl2=fixtures.STATE["zs"][1]), fixtures.STATE["T"]
    assert mu == pytest.approx([brine.viscosity(T)] * (6 if kind == "pickle" else 3), rel=REFIT)
    assert activities == pytest.approx([brine.water_activity(T)] * 2, rel=REFIT)
    assert fitted == pytest.approx(fixtures.made_up(265.0, 0.33)["viscosity"], rel=0.01)


def test_tespy_exports_solve(folder, root):
    code = """
        from brine_thermo.adapters import tespy
        from tespy.networks import Network
        found = {}
        for name, export in json.load(gzip.open(sys.argv[1])).items():
            network = Network.from_dict(export)
            network.solve("design", print_results=False)
            found[name] = network.get_comp("cooler").Q.val_SI, tespy.check(network)
        print(json.dumps(found))"""
    found = in_a_fresh_process(code, root, folder / "tespy.json.gz")
    for name, brine in fixtures.brines().items():
        duty, margin = found[name]
        assert duty == pytest.approx(-10 * brine.heat_capacity(265.0), rel=0.01)
        assert margin == pytest.approx(260 - brine.freezing_point(), abs=0.5)
