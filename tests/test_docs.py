"""Every example in the README, docs/ and examples/ runs, and prints what the text says."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from itertools import chain
from pathlib import Path

import pytest
from click.testing import CliRunner

from brine_thermo import plugin
from brine_thermo.cli import main
from brine_thermo.correlations import catalog
from brine_thermo.solutes import built_in

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
#: adapters/test_large_hosts.py runs the one for pandapipes.
SCRIPTS = sorted(set((ROOT / "examples").glob("*.py")) - {ROOT / "examples/pandapipes_main.py"})
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    try:
        assert doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0
    finally:
        plugin.unregister()


@pytest.mark.parametrize(
    "block", [block for page in PAGES for block in blocks(page, "console")], ids=lambda b: b[15:35]
)
def test_command_examples(block, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for example in block.split("$ brine-thermo ")[1:]:
        line, _, expected = example.partition("\n")
        printed = CliRunner().invoke(main, shlex.split(line)).output
        assert doctest.OutputChecker().check_output(expected, printed, FLAGS), printed


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
def test_scripts_print_a_table_and_save_a_plot(script, tmp_path):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    environment["PYTHONWARNINGS"] = "ignore:Python 3.10 is no longer supported"  # TESPy's notice, on import
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "°C" in done.stdout and (tmp_path / f"{script.stem}.png").exists()


def test_links_lead_somewhere_and_no_example_escapes_the_tests():
    for page in PAGES:
        assert not blocks(page, "python")
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_every_method_is_documented():
    text = (ROOT / "docs/methods.md").read_text(encoding="utf-8")
    assert all(f"`{name}`" in text for methods in catalog.METHODS.values() for name in methods)


def test_every_solute_is_documented_with_its_limits():
    text = (ROOT / "docs/methods.md").read_text(encoding="utf-8")
    for solute in built_in():
        cells = re.search(rf"^\| `{solute}` \|.*", text, re.MULTILINE)[0].split("|")
        assert (
            cells[3].split(",")[0].strip() == f"{100 * solute.w_max:g}"
            and float(cells[5]) == solute.equal_strength
        )


def table_rows(text):
    """The numbers in each row of a Markdown table, by the row's name in lower case."""
    rows = [
        [cell.strip(" *") for cell in line.split("|")[1:-1]] for line in text.splitlines() if line[:1] == "|"
    ]
    return {
        name.lower().replace("_", " "): [re.findall(r"[\d.]+", cell) for cell in cells]
        for name, *cells in rows[2:]
    }


def test_the_readme_repeats_the_figures_of_the_accuracy_page():
    page = (ROOT / "docs/accuracy.md").read_text(encoding="utf-8")
    full = [
        table_rows(page[page.index(f"| {name}, % | Sources") :].split("\n\n")[0])
        for name in ("Density", "Viscosity")
    ]
    readme = PAGES[0].read_text(encoding="utf-8")
    short = table_rows(readme[readme.index("| Solute | Density") :].split("\n\n")[0])
    assert len(short) > 10
    for name, cells in short.items():
        for rows, shown in zip(full, (cells[:3], cells[3:])):
            _, _, ours, _, coolprop, thermo = rows.get(
                name.replace("all single solutes", "one solute"), [[]] * 6
            )
            for rounded, exact in zip(chain(*shown), [*ours, *coolprop, *thermo[:1]], strict=True):
                assert abs(float(rounded) - float(exact)) <= 0.501 * 10 ** -len(rounded.partition(".")[2]), (
                    name
                )
