"""Builds the manual as a site: `python -m tools.site OUT`. It needs the `docs` extra.

The Markdown is copied into a temporary tree, where the sidebar, the reference and the gallery are generated.
Sphinx's settings are in site_files/conf.py. Any warning fails the build.
"""

from __future__ import annotations

import ast
import inspect
import os
import posixpath
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from textwrap import indent

import click

from brine_thermo import adapters, cli

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("recipes", "pipe", "immersion", "plant", "compare", "fitting", "plugin")
MODULES = (
    "brine_thermo",
    *(f"brine_thermo.{name}" for name in PACKAGES),
    *(f"brine_thermo.adapters.{name}" for name in adapters.__all__),
)
COMMAND = "brine-thermo"
#: The simulators that an example may import, and that need not be installed.
HOSTS = ("pandapipes", "tespy")
LANGUAGES = {".py": "python", ".toml": "toml", ".json": "json"}
#: The path in a Markdown link to a local file, without its anchor.
LINK = re.compile(r"(?<=\]\()[^)#:\s]+(?=[)#])")
FENCED_CODE = re.compile(r"(^```.*?^```)", re.MULTILINE | re.DOTALL)


class SiteError(click.ClickException):
    """The site cannot be built, or is incomplete."""


# Text for Sphinx


def heading(title: str, rule: str = "=") -> str:
    return f"{title}\n{rule * len(title)}"


def directive(name: str, argument: str = "", body: str = "", **options: str) -> str:
    """A directive in reStructuredText. An underscore in the name of an option stands for a hyphen."""
    settings = [f"   :{key.replace('_', '-')}: {value}" for key, value in options.items()]
    return "\n".join([f".. {name}:: {argument}", *settings, "", indent(body, "   ")])


def write(path: Path, paragraphs: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")


def listing(file: Path) -> str:
    language = LANGUAGES.get(file.suffix, "text")
    return directive("code-block", language, file.read_text(encoding="utf-8"))


# The manual


def page_groups(readme: str, pages: Collection[str]) -> dict[str, list[str]]:
    """The pages under each caption of the README's table of contents, which must link all of `pages`."""
    section = readme.partition("\n## Manual\n")[2].partition("\n## ")[0]
    rows = [line.split("|")[1:3] for line in section.splitlines() if line.startswith("|")]
    captions: dict[str, str] = {}
    for caption, links in rows[2:]:
        for target in LINK.findall(links):
            if target.endswith(".md"):
                captions.setdefault(target, caption.strip())
    if missing := sorted(set(pages) - set(captions)):
        raise SiteError(f'The table under "## Manual" in README.md does not link {", ".join(missing)}.')
    groups: dict[str, list[str]] = {}
    for page, caption in captions.items():
        groups.setdefault(caption, []).append(page)
    return groups


def sidebar(groups: dict[str, list[str]]) -> Iterator[str]:
    for caption, pages in groups.items():
        yield "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"])


def page_for(file: str) -> str:
    """The file in Sphinx's tree that stands for a file of the repository."""
    path = PurePosixPath(file)
    if file == "README.md":
        return "index.md"
    if path.suffix in (".md", ".png", ".svg"):
        return file
    if path.parent.name == "examples" and path.suffix in (".py", ".toml"):
        return f"gallery/{path.name}.rst"
    return f"files/{file}.rst"


def relink(text: str, page: str) -> tuple[str, set[str]]:
    """The Markdown of `page` with links to the site's pages, and the files that it linked."""
    folder = posixpath.dirname(page) or "."
    linked = set()

    def replace(link: re.Match[str]) -> str:
        file = posixpath.normpath(posixpath.join(folder, link[0]))
        linked.add(file)
        return posixpath.relpath(page_for(file), folder)

    parts = FENCED_CODE.split(text)
    parts[::2] = [LINK.sub(replace, prose) for prose in parts[::2]]
    return "".join(parts), linked


def write_manual(tree: Path) -> None:
    """Copy the Markdown and its images, and give a page to every other file that it links."""
    pages = ["CONTRIBUTING.md", *(f"docs/{path.name}" for path in sorted(ROOT.glob("docs/*.md")))]
    groups = page_groups((ROOT / "README.md").read_text(encoding="utf-8"), pages)
    groups["Examples and reference"] = ["gallery/index", "reference/index", "commands/index"]
    shutil.copytree(ROOT / "docs/images", tree / "docs/images")
    for page in ("README.md", *pages):
        text, linked = relink((ROOT / page).read_text(encoding="utf-8"), page)
        write(tree / page_for(page), [text, *sidebar(groups)] if page == "README.md" else [text])
        for file in linked:
            if not (ROOT / file).is_file():
                raise SiteError(f"{page} links {file}, which is not a file.")
            if page_for(file).startswith("files/"):
                write(tree / page_for(file), [":orphan:", heading(file), listing(ROOT / file)])


# The reference


def own_members(cls: type) -> list[str]:
    """The public methods and properties of a class, without those that it inherits from other libraries."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("brine_thermo")]
    return sorted(
        {
            name
            for base in ours
            for name, member in vars(base).items()
            if not name.startswith("_")
            and (inspect.isroutine(member) or isinstance(member, property | cached_property))
        }
    )


def constant_comment(module: str, name: str) -> str:
    """The `#:` comment of a constant. Autodoc does not look for it in the submodule that defines it."""
    from sphinx.pycode import ModuleAnalyzer

    for submodule in sorted(each for each in sys.modules if each.startswith(module)):
        if lines := ModuleAnalyzer.for_module(submodule).find_attr_docs().get(("", name)):
            return "\n".join(lines)
    return ""


def reference_page(module: str) -> Iterator[str]:
    imported = import_module(module)
    public = {name: getattr(imported, name) for name in imported.__all__}
    yield heading(module.removeprefix("brine_thermo."))
    yield directive("automodule", module)
    callables = [name for name, value in public.items() if callable(value)]
    yield directive("autosummary", body="\n".join(callables), nosignatures="")
    for name, value in public.items():
        if inspect.isclass(value) and (members := own_members(value)):
            yield directive("autoclass", name, members=", ".join(members), undoc_members="")
        elif inspect.isclass(value):
            yield directive("autoclass", name)
        elif callable(value):
            yield directive("autofunction", name)
        elif not inspect.ismodule(value):
            yield directive("py:data", name, constant_comment(module, name))


def write_reference(tree: Path) -> None:
    for module in MODULES:
        write(tree / f"reference/{module}.rst", reference_page(module))
    introduction = "These pages describe every public name. Units are SI."
    contents = directive("toctree", body="\n".join(MODULES), maxdepth="1")
    write(tree / "reference/index.rst", [heading("Python reference"), introduction, contents])


def write_commands(tree: Path) -> None:
    for name, command in cli.main.commands.items():
        source = f"{command.callback.__module__}:{command.callback.__name__}"
        write(tree / f"commands/{name}.rst", [directive("click", source, prog=f"{COMMAND} {name}")])
    overview = directive("click", "brine_thermo.cli:main", prog=COMMAND, nested="none")
    rows = [
        f"* - :doc:`{name} <{name}>`\n  - {command.get_short_help_str(limit=200)}"
        for name, command in cli.main.commands.items()
    ]
    table = directive("list-table", body="\n".join(rows))
    contents = directive("toctree", body="\n".join(cli.main.commands), hidden="")
    write(tree / "commands/index.rst", [heading("Command reference"), overview, table, contents])


# The gallery


def description(example: Path) -> str:
    """The docstring of a script, or the comment in the first line of a plant file."""
    text = example.read_text(encoding="utf-8")
    if example.suffix == ".py":
        return ast.get_docstring(ast.parse(text)) or ""
    return text.partition("\n")[0].removeprefix("# ") if text.startswith("# ") else ""


def summary(example: Path) -> str:
    return description(example).partition("\n")[0]


def missing_hosts(example: Path) -> list[str]:
    imported = re.findall(r"^(?:from|import) (\w+)", example.read_text(encoding="utf-8"), re.MULTILINE)
    return [host for host in HOSTS if host in imported and not find_spec(host)]


def run_example(example: Path, folder: Path) -> str:
    """Run an example in `folder`, where it leaves its plots and report. Return the command and its output."""
    if example.suffix == ".py":
        typed, arguments = f"python examples/{example.name}", [str(example)]
    else:
        options = ["--report", f"{example.stem}.html", "--plot", f"{example.stem}.png"]
        typed = " ".join([COMMAND, "run", f"examples/{example.name}", *options])
        arguments = ["-m", "brine_thermo", "run", str(example), *options]
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", "MPLBACKEND": "Agg"},
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        raise SiteError(f"`{typed}` failed:\n{done.stderr}")
    return f"$ {typed}\n{done.stderr}{done.stdout}".replace(f"{ROOT}{os.sep}", "")


def gallery_page(example: Path, tree: Path) -> Iterator[str]:
    yield heading(example.name)
    yield description(example)
    if hosts := missing_hosts(example):
        reason = f"This example was not run, because {hosts[0]} was not installed when the site was built."
        yield directive("note", body=reason)
    else:
        folder = tree / "gallery/output" / example.name
        folder.mkdir(parents=True)
        output = run_example(example, folder)
        for report in folder.glob("*.html"):
            shutil.copy(report, tree / "extra/reports")
            yield f"Open `the report <../reports/{report.name}>`__ that ``--report`` writes."
        yield heading("Output", "-")
        yield directive("code-block", "text", output)
        for plot in sorted(folder.glob("*.png")):
            yield directive("image", f"output/{example.name}/{plot.name}", alt=f"The plot of {example.name}")
    yield heading("Source", "-")
    yield listing(example)


def write_gallery(tree: Path) -> None:
    kinds = {
        "Scripts": sorted(ROOT.glob("examples/*.py")),
        "Plant files": sorted(ROOT.glob("examples/*.toml")),
    }
    (tree / "extra/reports").mkdir(parents=True)

    def write_page(example: Path) -> None:
        write(tree / f"gallery/{example.name}.rst", gallery_page(example, tree))

    index = [heading("Gallery"), "The output and the plots on these pages were made when the site was built."]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(write_page, [example for examples in kinds.values() for example in examples]))
    for kind, examples in kinds.items():
        rows = [f"* - :doc:`{each.name}`\n  - {summary(each)}" for each in examples]
        index += [
            heading(kind, "-"),
            directive("list-table", body="\n".join(rows)),
            directive("toctree", body="\n".join(example.name for example in examples), hidden=""),
        ]
    write(tree / "gallery/index.rst", index)


# The build and its checks


def undocumented(inventory: Collection[str]) -> list[str]:
    """The public names and the commands that are not among the names in Sphinx's inventory."""
    expected = [f"{COMMAND}-{name}" for name in cli.main.commands]
    for module in map(import_module, MODULES):
        expected += [module.__name__, *(f"{module.__name__}.{name}" for name in module.__all__)]
    return [name for name in expected if name not in inventory]


def files_with_paths(site: Path, folders: Collection[str]) -> list[str]:
    """The files of the site that name any of the folders."""
    paths = re.compile("|".join(rf"(?<![\w./]){re.escape(folder + os.sep)}" for folder in folders).encode())
    files = sorted(file for file in site.rglob("*") if file.is_file())
    return [file.relative_to(site).as_posix() for file in files if paths.search(file.read_bytes())]


def check(site: Path, scratch: Path) -> None:
    from sphinx.util.inventory import InventoryFile

    with (site / "objects.inv").open("rb") as stream:
        inventory = InventoryFile.load(stream, "", posixpath.join)
    names = {name for kind in inventory if kind.startswith("py:") for name in inventory[kind]}
    commands = {option.partition(".")[0] for option in inventory.get("std:cmdoption", ())}
    if missing := undocumented(names | commands):
        raise SiteError(f"The reference lacks {', '.join(missing)}.")
    if files := files_with_paths(site, [str(ROOT), str(scratch), sysconfig.get_path("purelib")]):
        raise SiteError(f"A path of this machine appears in {', '.join(files)}.")


def run_sphinx(tree: Path, site: Path) -> None:
    options = ["--quiet", "--fail-on-warning", "--doctree-dir", str(tree.parent / "doctrees")]
    if subprocess.run([sys.executable, "-m", "sphinx", *options, tree, site], cwd=ROOT).returncode:
        raise SiteError("Sphinx reported the problems above.")


@click.command()
@click.argument("out", type=click.Path(file_okay=False, path_type=Path))
def main(out: Path) -> None:
    """Build the manual as a site in the folder OUT."""
    if not find_spec("sphinx"):
        raise SiteError('Sphinx is missing. Install it with: pip install ".[docs]"')
    with tempfile.TemporaryDirectory() as scratch:
        tree, site = Path(scratch, "tree"), Path(scratch, "site")
        shutil.copytree(ROOT / "tools/site_files", tree)
        write_manual(tree)
        write_reference(tree)
        write_commands(tree)
        write_gallery(tree)
        run_sphinx(tree, site)
        check(site, Path(scratch))
        shutil.copytree(site, out, dirs_exist_ok=True)
    click.echo(f"The front page is {out / 'index.html'}.")


if __name__ == "__main__":
    main()
