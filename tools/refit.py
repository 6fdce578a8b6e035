"""Refits the records of the named solutes, or of all solutes. Water is refitted only if it is named."""

from __future__ import annotations

import argparse
from pathlib import Path

from brine_thermo import water
from brine_thermo.solutes.record import PROPERTIES
from tools import (
    fit_activity,
    fit_inhibited,
    fit_properties,
    fit_refraction,
    fit_solubility,
    fit_uncertainty,
    records,
)


def arguments(description: str | None, *, solutes: bool = False) -> argparse.Namespace:
    """The data folder, and any solutes, that are named on the command line."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="folder with density.csv, viscosity.csv, ... in or below it")
    if solutes:
        parser.add_argument("solutes", nargs="*", help=f"any of water, {', '.join(records.names())}")
    given = parser.parse_args()
    if not any(given.data.rglob("*.csv")):
        parser.error(f"{given.data} contains no CSV file")
    if unknown := set(getattr(given, "solutes", ())) - {water.WATER, *records.names()}:
        parser.error(f"there is no record for {', '.join(unknown)}")
    return given


def refit_water() -> None:
    for name in PROPERTIES:
        water.DATA["properties"][name]["coefficients"] = fit_properties.fit_water(name)
    water.DATA["activity"]["debye_huckel"] = fit_activity.hot_debye_huckel()
    records.write(water.WATER, water.DATA)


def refit(folder: Path, data: records.Data) -> None:
    """Fit one record in place. The fit may use the records of solutes that have a lower "order"."""
    for step in (fit_properties, fit_activity, fit_solubility, fit_refraction, fit_inhibited):
        step.fit_solute(folder, data)
        records.use(data)
    if pairs := fit_properties.pair_terms(folder, data):
        data["mixing"]["pairs"] = pairs
    fit_uncertainty.fit_solute(folder, data)


def main() -> None:
    given = arguments(__doc__, solutes=True)
    for name in records.names():
        records.use(records.read(name))
    if water.WATER in given.solutes:
        refit_water()
    for name in [name for name in records.names() if name in given.solutes or not given.solutes]:
        data = records.read(name)
        refit(given.data, data)
        records.save(data)
        print(name, flush=True)


if __name__ == "__main__":
    main()
