"""Reads what the commands print."""

import csv
import io
import json
import re

import pytest

from brine_thermo import Brine


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def densities(result):
    assert result.exit_code == 0, result.stderr
    return [float(row["rho (kg/m3)"]) for row in rows_of(result)]


def rho(t, **w):
    return pytest.approx(Brine(**w).density(273.15 + t), rel=2e-6)


def ranking(result):
    assert result.exit_code == 0, result.stderr
    return next(row for row in json.loads(result.stdout) if row["method"] == "recommended")


def advice(result):
    """Each --column option that an error offers, as the user would paste it."""
    assert (result.exit_code, result.stdout) == (1, ""), result.stderr
    return re.findall(r"""--column (?:(?:'[^']*'|"'")+|[^\s']+?(?=[.,]?(?:\s|$)))""", result.stderr)
