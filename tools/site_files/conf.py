"""Sphinx's settings for the site that `python -m tools.site` builds."""

import re
from typing import Any

import click
from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from brine_thermo import __version__

project = "brine_thermo"
author = "The brine_thermo contributors"
release = __version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_click",
]
default_role = "py:obj"
smartquotes = False  # it would turn the two hyphens of an option into a dash
highlight_language = "text"
myst_heading_anchors = 4

autosummary_generate = False
autodoc_typehints = "none"  # the docstrings give the types
autodoc_preserve_defaults = True
napoleon_google_docstring = False
# These two keep an entry that describes several names, such as "T_supply, T_return", in one piece.
napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_extra_path = ["extra"]
html_copy_source = False
html_show_copyright = False
html_math_renderer = "mathml"


def link_to_manual(app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """Turn a docstring's mention of a page, such as docs/pipe.md, into a link."""
    lines[:] = [re.sub(r"`?\bdocs/([\w-]+)\.md`?", r":doc:`/docs/\1`", line) for line in lines]


def set_dashes(app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """Replace the two hyphens that napoleon puts between a name and its description."""
    lines[:] = [re.sub(r" --(?= |$)", " –", line) for line in lines]


def show_examples_as_code(app: Sphinx, context: click.Context, lines: list[str]) -> None:
    """Make a literal block of the examples in a command's help."""
    text = re.sub(r"^\| (Examples?:)$", r"\1:\n", "\n".join(lines), flags=re.MULTILINE)
    lines[:] = re.sub(r"^\|  +(?=brine-thermo)", "   ", text, flags=re.MULTILINE).split("\n")


def show_options_as_in_help(app: Sphinx, context: click.Context, lines: list[str]) -> None:
    """Name each option's value as --help does. sphinx-click would show the name of the Python argument."""
    options = [each for each in context.command.params if isinstance(each, click.Option)]
    usages = iter(record[0] for each in options if (record := each.get_help_record(context)))
    for number, line in enumerate(lines):
        if line.startswith(".. option::"):
            lines[number] = f".. option:: {next(usages).replace(' / ', ', ')}"


def write_mathml(translator: HTML5Translator, node: nodes.Element) -> None:
    """Write an equation as MathML, which a browser shows without fetching a script."""
    # docutils accepts a unit such as °F only inside \text.
    latex = re.sub(r"(\\text\{.*?\})|°\w+", lambda found: found[1] or rf"\text{{{found[0]}}}", node.astext())
    for equation in latex.split("\n\n"):
        translator.body.append(tex2mathml(equation, as_block=isinstance(node, nodes.math_block)))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", link_to_manual)
    app.connect("autodoc-process-docstring", set_dashes)
    app.connect("sphinx-click-process-description", show_examples_as_code)
    app.connect("sphinx-click-process-options", show_options_as_in_help)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
