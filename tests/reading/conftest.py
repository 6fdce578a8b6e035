import shlex

import pytest
from click.testing import CliRunner

from brine_thermo.cli import main


@pytest.fixture
def run(tmp_path, root):
    """Runs a command on a file of tests/data/cases, or on one with this content."""

    def invoke(content, more="", command="batch"):
        path = (
            root / "tests/data/cases" / content
            if len(content) < 30 and "\n" not in content
            else tmp_path / "in.csv"
        )
        if not path.is_relative_to(root / "tests"):
            path.write_text(content, encoding="utf-8")
        return CliRunner().invoke(
            main, [*command.split(), str(path), *shlex.split(more)], catch_exceptions=False
        )

    return invoke
