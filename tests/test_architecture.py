"""The layers, and the public surface."""

import ast
import importlib
import inspect
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from brine_thermo import solutes

# Bottom first: each layer's modules, and the third-party packages that it adds to those below.
LAYERS = [
    ({"_version", "data", "errors", "inputs", "numerics", "spelling", "water"}, {"numpy"}),
    ({"solutes"}, set()),
    ({"activity"}, set()),
    ({"correlations"}, set()),
    ({"equilibrium"}, set()),
    ({"validity"}, set()),
    ({"units"}, {"pint"}),
    ({"concentration"}, set()),
    ({"__init__", "brine", "results"}, {"pandas"}),
    ({"output"}, {"matplotlib", "jinja2"}),
    ({"reading"}, set()),
    ({"diagrams", "fitting"}, {"scipy"}),
    (
        {"compare", "immersion", "pipe", "plugin", "recipes"},
        {"thermo", "chemicals", "fluids", "ht", "CoolProp"},
    ),
    ({"adapters", "plant"}, {"tespy", "pandapipes", "tomli", "tomli_w"}),
    ({"__main__", "cli"}, {"click"}),
]
# What the three top layers must reach through the package `brine`.
PHYSICS = {"activity", "correlations", "equilibrium", "validity"}
# The modules that may name a solute: the papers' own.
PAPERS = {
    "simion2015",
    "grigoras2016",
    "kubota1980",
    "skarboviichuk",
    "extended_uniquac",
    "papers",
}
PUBLIC = {
    "": "Activity Brine BrineError BrineWarning Crystallization Equilibrium MethodInfo "
    "OutOfRangeError PhaseError Slurry State phase_diagram solubility",
    ".recipes": "Batch Formulation Recipe combine dilute formulate from_hydrometer from_refractometer "
    "hydrometer make refractive_index top_up",
    ".plugin": "METHOD ExtendedUNIQUAC Pitzer attach flasher property_package register registered unregister",
    ".pipe": "FITTINGS Chiller ExpansionVessel Flow Loop Network Plates PressureDrop Trial Tubes "
    "pressure_drop rate_chiller size_loop",
    ".immersion": "FOODS Brick Cylinder Ellipsoid Food Freezer History Packaging Simulation Slab Sphere "
    "Addition Calibration Load SetPoint calibrate Line Profile Stage Tank TankHistory simulate_line "
    "simulate_tank heat_transfer_coefficient pham_time plank_time simulate size_freezer",
    ".adapters.coolprop": "AbstractState PhaseSI Props1SI PropsSI",
    ".plant": "Job load save",
    ".adapters.energyplus": "idf",
    ".adapters.pandapipes": "check fluid pipeflow",
    ".adapters.tespy": "check fluid",
    ".fitting": "ActivityFit Fit fit fit_activity load",
    ".compare": "coolants evaluate paper_data plot rank",
}


def imports(path, package):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_a_layer_imports_only_from_those_below(root):
    for path in (root / "brine_thermo").rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        level = next(i for i, (modules, _) in enumerate(LAYERS) if parts[1] in modules)
        ours, theirs = (set().union(*sets) for sets in zip(*LAYERS[: level + 1]))
        if level >= len(LAYERS) - 3:
            ours -= PHYSICS
        for name in imports(path, ".".join(parts[:-1])):
            top, _, rest = name.partition(".")
            if top == "brine_thermo":
                assert rest.partition(".")[0] in ours, (path, name)
            else:
                assert top in theirs or top in {*sys.stdlib_module_names, "tomllib"}, (path, name)


def modules(root):
    """Each module of the package by its dotted name, with its path and its own package."""
    for path in (root / "brine_thermo").rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        yield ".".join(parts).removesuffix(".__init__"), path, ".".join(parts[:-1])


def test_there_is_no_import_cycle(root):
    """Imports inside functions, and those for type checking, count too."""
    known = {name for name, _, _ in modules(root)}
    graph = {
        name: {each if each in known else each.rpartition(".")[0] for each in imports(path, package)} & known
        for name, path, package in modules(root)
    }
    assert set(TopologicalSorter(graph).static_order()) == known


def test_only_the_package_brine_uses_the_private_members_of_a_brine(root):
    for name, path, _ in modules(root):
        if not f"{name}.".startswith("brine_thermo.brine."):
            assert not re.search(r"\._(model|with|T_ice)\b|\bmodel_of\b", path.read_text(encoding="utf-8")), (
                name
            )


def test_every_package_has_a_folder_of_tests(root):
    packages = {path.parent.name for path in root.glob("brine_thermo/*/__init__.py")} - {"data"}
    assert packages <= {path.parent.name for path in root.glob("tests/*/test_*.py")}


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, brine_thermo as b; b.Brine(NaCl=0.1).slurry(265); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded and not {"thermo", "scipy", "pandas", "fluids", "click", "matplotlib"} & set(
        loaded
    )


@pytest.mark.parametrize("module", PUBLIC)
def test_the_public_surface_is_deliberate(module):
    assert set(importlib.import_module(f"brine_thermo{module}").__all__) == set(PUBLIC[module].split())


def test_records_load_on_first_use():
    code = "import brine_thermo as b; from brine_thermo.solutes import record as r; print(list(r._loaded)); "
    code += "b.Brine(KCl=0.1).at(280.0); print(list(r._loaded))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["[]", "['KCl']"]


def test_no_module_names_a_solute_but_a_papers_own(root):
    names = {name for solute in solutes.built_in() for name in (solute.name, *solute.species)}
    for path in (root / "brine_thermo").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        used = {
            node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)
        }
        used |= {node.arg for node in nodes if isinstance(node, ast.keyword)}
        assert path.stem in PAPERS or not used & names, path


def own_names(cls):
    return {name for each in cls.__mro__ if each.__module__.startswith("brine_thermo") for name in vars(each)}


def public_callables():
    for module in PUBLIC:
        found = importlib.import_module(f"brine_thermo{module}")
        for item in (getattr(found, name) for name in found.__all__):
            if callable(item):
                yield item
            if inspect.isclass(item) and not item.__module__.endswith("gibbs_excess"):  # those are thermo's
                members = (
                    getattr(item, name) for name in sorted(own_names(item)) if not name.startswith("_")
                )
                yield from (each for each in members if inspect.isroutine(each))


def documented(text):
    """The names that head an entry under Parameters or Attributes, such as `T, P : float`."""
    entries = re.findall(r"^(\*{0,2}\w+(?:, \*{0,2}\w+)*)(?: :.*)?$", text, re.MULTILINE)
    return {name for entry in entries for name in re.findall(r"\w+", entry)}


def test_a_letter_in_a_sentence_documents_nothing():
    assert documented("Takes T in K.\n\nrho, mu : float\n    At T.") == {"rho", "mu"}


@pytest.mark.parametrize("item", list(public_callables()), ids=lambda item: item.__qualname__)
def test_help_is_enough(item):
    text = inspect.getdoc(item)
    assert "Examples\n--------" in text and ">>>" in text
    if not (inspect.isclass(item) and issubclass(item, Exception)) and not item.__name__.endswith("Fit"):
        signature = inspect.signature(item)
        described = text.partition("Examples\n--------")[0]
        assert {name for name in signature.parameters if name != "self" and name[0] != "_"} <= documented(
            described
        )
        assert signature.return_annotation not in ("Any", "Real")
