"""The files that `tools.fixtures` stored for each release open in a fresh process, and still work.

Stored numbers must be restored exactly. Recalculated numbers may differ by as much as a refit could cause.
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
from brine_thermo.output.summary import Report
from tests.test_architecture import PUBLIC
from tools import fixtures

RELEASES = sorted(path.parent for path in fixtures.STORED.glob("*/contents.json.gz"))
REFIT = 0.05
#: Public classes that were added after the release that the version names, so its files cannot contain them.
#: The entry stops applying when the version changes, and the new release must then store them.
ADDED_AFTER = {}

LIST_CONTENTS = """
    objects = pickle.load(gzip.open(sys.argv[1]))
    from tools.fixtures import plain
    assert all(str(each) and repr(each) for each in objects)
    print(json.dumps([[type(each).__name__, plain(each)] for each in objects]))"""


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
    """Assert that `found` has all of `stored`. A later release may add fields, but may change nothing."""
    if isinstance(stored, dict):
        for name, each in stored.items():
            assert_holds(found[name], each, f"{where}.{name}")
    elif isinstance(stored, list):
        for ours, theirs in zip(found, stored, strict=True):
            assert_holds(ours, theirs, where)
    else:
        assert repr(found) == repr(stored), where


def public_classes():
    items = (
        getattr(importlib.import_module(f"brine_thermo{module}"), name)
        for module, names in PUBLIC.items()
        for name in names.split()
    )
    return set(filter(inspect.isclass, items))


def test_this_release_has_stored_every_public_class_that_it_had():
    folder = fixtures.STORED / brine_thermo.__version__
    objects = [*read(folder, "objects.pickle"), *read(folder, "thermo.pickle").values()]
    missing = {each.__name__ for each in public_classes() - set(map(type, objects))}
    assert missing == ADDED_AFTER.get(brine_thermo.__version__, set())


def test_the_next_release_will_store_every_public_class_and_can_open_it(root, tmp_path):
    objects = fixtures.own_objects()
    missing = public_classes() - set(map(type, objects))
    assert all(each.__module__.startswith("brine_thermo.plugin") for each in missing)
    (tmp_path / "objects.pickle.gz").write_bytes(gzip.compress(pickle.dumps(objects)))
    found = in_a_fresh_process(LIST_CONTENTS, root, tmp_path / "objects.pickle.gz")
    for ours, original in zip(found, objects, strict=True):
        assert_holds(
            ours, json.loads(json.dumps([type(original).__name__, fixtures.plain(original)])), ours[0]
        )


def test_pickles_are_restored_with_all_their_contents(folder, root):
    found = in_a_fresh_process(LIST_CONTENTS, root, folder / "objects.pickle.gz")
    for ours, stored in zip(found, read(folder, "contents.json"), strict=True):
        assert_holds(ours, stored, stored[0])


def test_results_of_0_2_0_have_rows_and_no_warnings():
    results = [each for each in read(fixtures.STORED / "0.2.0", "objects.pickle") if isinstance(each, Report)]
    assert len(results) >= 8 and all(each.warnings == () and each.rows("us") for each in results)


def test_a_network_of_0_2_0_is_converted_to_parts_and_solves_like_a_new_one():
    stored, new = (
        {type(each): each for each in objects}
        for objects in (read(fixtures.STORED / "0.2.0", "objects.pickle"), fixtures.plant())
    )
    net = stored[pipe.Network]
    assert net._tanks == new[pipe.Network]._tanks
    assert all(net._links[name] == new[pipe.Network]._links[name] for name in ("P1", "chiller"))
    assert stored[pipe.Flow]._parts.branches == tuple(net._links.values())
    for flow in (net.solve(), pickle.loads(pickle.dumps(net)).solve()):
        for table in ("links", "nodes", "pumps"):
            pd.testing.assert_frame_equal(getattr(flow, table), getattr(new[pipe.Flow], table), rtol=1e-12)
    assert stored[pipe.Flow].plot().axes
    assert "bypass" in net.device("bypass", "a", "b", Kv=5).solve().links.index


def test_pickles_do_not_depend_on_the_pandas_version(folder):
    for name in ("objects", "thermo"):
        assert b"pandas" not in gzip.decompress((folder / f"{name}.pickle.gz").read_bytes())


def test_stored_models_can_be_run_again(folder):
    first = {type(each): each for each in reversed(read(folder, "objects.pickle"))}
    flow, stored = first[pipe.Network].solve(), first[pipe.Flow]
    for table in ("links", "nodes", "pumps"):
        old = getattr(stored, table)  # a later release may add columns
        pd.testing.assert_frame_equal(getattr(flow, table)[old.columns], old, rtol=REFIT, atol=1e-6)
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
    if not (path := folder / f"{fixtures.file_of('tespy')}.gz").exists():
        pytest.skip("TESPy 0.12 refuses its older format. CI runs this test with TESPy 0.11 too.")
    found = in_a_fresh_process(code, root, path)
    for name, brine in fixtures.brines().items():
        duty, margin = found[name]
        assert duty == pytest.approx(-10 * brine.heat_capacity(265.0), rel=0.01)
        assert margin == pytest.approx(260 - brine.freezing_point(), abs=0.5)


@pytest.mark.parametrize(
    "path",
    sorted(fixtures.STORED.glob("*/plant-*.toml")),
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_plant_files_open_and_give_their_results(path, root):
    code = """
        from brine_thermo import plant
        item = plant.load(sys.argv[1])
        from tools.fixtures import headline
        print(json.dumps(headline(item)))"""
    stored = json.loads((path.parent / "plant-results.json").read_text())[path.stem.removeprefix("plant-")]
    assert in_a_fresh_process(code, root, path) == pytest.approx(stored, rel=REFIT)
