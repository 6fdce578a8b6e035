"""Only `plugin.patches` changes thermo or inspects the call stack."""

import ast

import pytest

from brine_thermo.plugin import patches

THERMO = {"thermo", "chemicals", "fluids"}
MUTATORS = {"append", "clear", "extend", "insert", "pop", "remove", "setdefault", "update", "add"}
FRAMES = {"_getframe", "currentframe", "f_back", "f_code", "f_globals", "f_locals", "extract_stack"}


def root_name(node):
    """The name at the start of an expression such as `a.b[c].d` or `vars(a)[b]`."""
    while not isinstance(node, ast.Name):
        if isinstance(node, ast.Attribute | ast.Subscript):
            node = node.value
        elif isinstance(node, ast.Call) and root_name(node.func) in ("vars", "getattr") and node.args:
            node = node.args[0]
        else:
            return None
    return node.id


def changes_to_thermo(tree):
    """The lines that assign to, delete from or mutate anything that was imported from thermo."""
    imported = {
        (alias.asname or alias.name).partition(".")[0]
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
        if (getattr(node, "module", None) or alias.name).partition(".")[0] in THERMO
    }
    for node in ast.walk(tree):
        changed = None
        if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
            changed = node
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("setattr", "delattr"):
            changed = node.args[0]
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in MUTATORS:
            changed = node.func
        if root_name(changed) in imported:
            yield node.lineno


def frame_inspections(tree):
    for node in ast.walk(tree):
        name = getattr(node, "attr", None) or getattr(node, "id", None)
        if name in FRAMES or (name == "stack" and root_name(node) == "inspect"):
            yield node.lineno


def sources(root):
    package = root / "brine_thermo"
    for path in package.rglob("*.py"):
        yield path.relative_to(package).as_posix(), ast.parse(path.read_text(encoding="utf-8"))


def test_no_other_module_changes_thermo(root):
    assert [name for name, tree in sources(root) if any(changes_to_thermo(tree))] == ["plugin/patches.py"]


def test_no_other_module_inspects_frames(root):
    found = set()
    for name, tree in sources(root):
        if name == "errors.py":  # `warn` looks for its stack level
            tree.body = [node for node in tree.body if getattr(node, "name", "") != "warn"]
        if any(frame_inspections(tree)):
            found.add(name)
    assert found == {"plugin/patches.py"}


@pytest.mark.parametrize(
    "code",
    [
        "from thermo.flash import Flash; Flash.flash = None",
        "import thermo; thermo.serialize.object_lookups['a'] = None",
        "from thermo import Mixture as M; setattr(M, 'a', None)",
        "from thermo import coolprop; coolprop.coolprop_fluids.setdefault('a')",
        "import thermo.mixture; vars(thermo.mixture).update(a=None)",
    ],
)
def test_the_search_finds_each_kind_of_patch(code):
    assert any(changes_to_thermo(ast.parse(code)))


def test_called_from_tests_the_direct_caller():
    def asks(*where):
        return patches.called_from(*where)

    def caller(*where):
        return asks(*where)

    assert caller(__name__) and caller(__name__, "caller")
    assert not caller("thermo.stream") and not caller(__name__, "asks")
