"""Reads published values, and gives each source its assumed error and weight (docs/architecture.md)."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from brine_thermo import compare
from brine_thermo.correlations import ranges
from brine_thermo.solutes import Solute, canonical
from tools import records

SOLUTES = records.names()
_SOURCES = json.loads(Path(__file__).with_name("sources.json").read_text(encoding="utf-8"))
#: The errors within one source are not independent, so a source has the weight of at most this many rows.
ROWS_PER_SOURCE = 25


def tidy(table: pd.DataFrame) -> pd.DataFrame:
    """A table with a column for every solute, and `system` naming those present."""
    table = table.rename(columns={f"w_{name}": name for name in SOLUTES} | {"T_K": "T"}).reset_index(
        drop=True
    )
    if "composition" in table:
        parts = pd.DataFrame(
            [dict(part.split("=") for part in text.split(";")) for text in table.composition]
        )
        table = table.drop(columns="composition").join(parts)[
            ~parts.drop(columns=SOLUTES, errors="ignore").notna().any(axis=1)
        ]
    for name in SOLUTES:
        table[name] = table[name].astype(float).fillna(0.0) if name in table else 0.0
    table["system"] = ["+".join(np.array(SOLUTES)[present]) for present in table[SOLUTES].to_numpy() > 0]
    return table


def _source_settings(source: str, kind: str, property: str, system: str) -> dict[str, Any]:
    """The settings for a source in sources.json. A later entry overrides an earlier one."""
    found = {
        "role": "data",
        "family": source,
        "made_from": "",
        "anchor": np.nan,
        "disputed_below": 0.0,
        "coarse": False,
    }
    found["sigma"] = _SOURCES["by_kind"][kind].get(property, np.nan)
    for entry in _SOURCES["entries"]:
        if re.match(entry["source"], source) and re.fullmatch(entry.get("system", ".*"), system):
            found |= {key: entry[key] for key in ("role", "family", "made_from", "studies") if key in entry}
            found |= entry.get(property, {})
    return found


@cache
def _read(folder: Path, name: str) -> pd.DataFrame:
    files = sorted(folder.rglob(f"{name}.csv"))
    parts = [tidy(pd.read_csv(file)).assign(folder=str(file.parent.relative_to(folder))) for file in files]
    if name in ("density", "viscosity"):
        parts.append(tidy(compare.paper_data(name)).assign(kind="handbook table"))
    if not parts:
        return tidy(
            pd.DataFrame(
                columns=["T", "value", "source", "kind", *_source_settings("", "measured", name, "")]
            )
        )
    table = pd.concat(parts, ignore_index=True)
    if name == "freezing_point":
        table["T"] = table.value
    keys = list(zip(table.source, table.kind, table.system))
    settings = {key: _source_settings(key[0], key[1], name, key[2]) for key in set(keys)}
    table = table.join(pd.DataFrame([settings[key] for key in keys]))
    return table[table.role != "rejected"].reset_index(drop=True)


def reference(folder: Path, name: str) -> pd.DataFrame:
    """The rows of every file of this name in or below the folder, and of the papers, with their settings."""
    return _read(folder, name).query("role != 'brand'").reset_index(drop=True)


def brands(folder: Path, name: str) -> pd.DataFrame:
    """The rows of the makers' tables of inhibited glycols, which `reference` leaves out."""
    return _read(folder, name).query("role == 'brand'").reset_index(drop=True)


def end_points() -> pd.DataFrame:
    """The measured freezing points quoted by Tello Alonso et al. (2011), without the doubtful ones."""
    table = tidy(compare.paper_data("freezing_point"))
    return table.assign(T=table.value, kind="measured", role="data", family=table.source, made_from="")


def composition(rows: pd.DataFrame, trials: Mapping[str, Solute] = {}) -> dict[Solute, np.ndarray]:
    """The mass fractions of the solutes that occur in these rows. `trials` replace the package's records."""
    return {
        trials.get(name) or canonical(name): rows[name].to_numpy() for name in SOLUTES if rows[name].any()
    }


def covered(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rows within the recommended model's limits of concentration and temperature, liquid or not."""
    within = ranges.ACTIVITIES if name in ranges.ACTIVITIES.properties else ranges.RecommendedRange(name)
    inside = pd.Series(False, rows.index)
    for _, group in rows.groupby("system"):
        inside[group.index] = within.admits(group["T"].to_numpy(), composition(group))
    return rows[inside].copy()


def by_source(rows: pd.DataFrame) -> np.ndarray:
    """The weight of each row, which limits the total weight of a source to `ROWS_PER_SOURCE`."""
    limit = ROWS_PER_SOURCE * rows.get("studies", pd.Series(1, rows.index)).fillna(1).to_numpy(float)
    return np.minimum(limit / rows.groupby("source").source.transform("size").to_numpy(float), 1.0)


def unseen(rows: pd.DataFrame, family: str) -> pd.DataFrame:
    """The rows without a family of sources, and without any correlation derived from that family."""
    derived = np.array(
        [bool(pattern and re.match(pattern, family)) for pattern in rows.made_from], dtype=bool
    )
    return rows[(rows.family != family) & ~derived]


def credits(rows: pd.DataFrame) -> list[str]:
    """The sources of these rows, as a record lists them."""
    return sorted({re.sub(r", \w+ set \d+", "", source) for source in rows.source})
