"""The command `coolants`, which prints `compare.coolants`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import click

from ...output.summary import align_columns, format_number
from ...units.systems import Converter
from .. import options
from ..options import given, quantity

#: The columns that are printed, and their units.
_SHOWN = {
    "w": "%",
    "rho": "kg/m³",
    "mu": "Pa s",
    "Cp": "J/(kg K)",
    "k": "W/(m K)",
    "pump_power": "kW shaft",
    "h": "W/(m² K)",
}


def _text(rows: dict[str, dict[str, Any]], convert: Converter) -> str:
    table = [["solute", "by mass", *list(_SHOWN)[1:-2], "pump", "h", "hazards"]]
    table.append(["", *(convert(0.0, unit)[1] for unit in _SHOWN.values()), ""])
    for name, row in rows.items():
        values = (
            "-" if math.isnan(row[key]) else format_number(convert(row[key], unit)[0])
            for key, unit in _SHOWN.items()
        )
        table.append([name, *values, row["hazards"]])
    notes = [f"{name}: {row['note']}" for name, row in rows.items() if row["note"]]
    return "\n".join(
        [align_columns(table, "<>>>>>>><"), "", *notes, "No row implies approval for contact with food."]
    )


@click.command()
@quantity(
    "-T",
    "--temperature",
    "T",
    kind="temperature",
    required=True,
    help="Lowest operating temperature of the coolant.",
)
@quantity("--margin", kind="temperature difference", help="Margin between -T and the freezing point [5K].")
@quantity("--duty", kind="power", help="Cooling duty that each coolant carries [100kW].")
@quantity(
    "--brine-rise", "T_rise", kind="temperature difference", help="Temperature rise of the coolant [3K]."
)
@quantity("--diameter", kind="length", help="Inside diameter of the 100 m of pipe [100mm].")
@options.share(
    "--ice", "ice_fraction", help="Add slurries that have this mass fraction of ice at -T, such as 20%."
)
@options.plot_option
@options.units_option
@options.json_option
def coolants(T: float, plot: Path | None, convert: Converter, as_json: bool, **conditions: Any) -> None:
    """Compare the concentration, pump power and film coefficient of all coolants for one temperature.

    \b
    Example:
      brine-thermo coolants -T -30C
    """
    from ...compare import coolant_selection

    table = coolant_selection.coolants(T, **given(**conditions))
    if plot:
        options.save_plot(coolant_selection.chart(table, T), plot)
    rows = table.to_dict("index")
    options.show(rows, as_json, convert, lambda convert: _text(rows, convert))
