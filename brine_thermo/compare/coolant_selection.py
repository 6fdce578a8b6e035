"""Compares all coolants, each at the concentration that an operating temperature requires."""

from __future__ import annotations

import math
import os
from typing import Any

import pandas as pd

from .. import inputs
from ..brine import Brine, access, ice
from ..errors import BrineError, join_sentences, without_hints
from ..output.plots import new_figure
from ..pipe.flow import ROUGHNESS, pipe_flow
from ..pipe.friction import nusselt
from ..pipe.pumps import shaft_power
from ..pipe.slurry_checks import separation_velocity
from ..results import State
from ..solutes import Solute, registry
from ..water import T0

_COLUMNS = ["w", "freezing_band", "rho", "mu", "Cp", "k", "Pr", "Re", "pump_power", "h", "hazards", "note"]
#: The length of the steel pipe, m, and the efficiency of the pump that all coolants are compared with.
_LENGTH, _EFFICIENCY = 100.0, 0.7


def _in_pipe(state: State, liquid: State, mass_flow: Any, diameter: float) -> dict[str, Any]:
    """The properties and the flow of a coolant. Its film coefficient is that of its ice-free liquid."""
    drop = pipe_flow(state.rho, state.mu, mass_flow, diameter, _LENGTH, ROUGHNESS["steel"], [])
    Re_liquid = float(drop.Re * (state.mu / liquid.mu))
    return {name: getattr(state, name) for name in ("rho", "mu", "Cp", "k", "Pr")} | {
        "mass_flow": mass_flow,
        "Re": drop.Re,
        "pump_power": shaft_power(float(mass_flow / state.rho), float(drop.dP), _EFFICIENCY),
        "h": nusselt(Re_liquid, float(liquid.Pr), _LENGTH, diameter) * liquid.k / diameter,
        "note": "" if drop.regime == "turbulent" else f"The flow is {drop.regime}.",
    }


@without_hints()
def _row(solute: Solute, T: float, margin: float, capacity_rate: float, diameter: float) -> dict[str, Any]:
    """The row of one solute. `capacity_rate` is the duty divided by the temperature rise, W/K."""
    row: dict[str, Any] = {"hazards": solute.data.get("hazards", ""), "note": ""}
    try:
        needs_solute = T - margin < T0
        brine = (
            Brine.from_freezing_point(solute.name, T - margin) if needs_solute else Brine({solute.name: 0.0})
        )
        row |= {"w": brine.composition[solute.name], "freezing_band": brine.uncertainty("freezing_point")}
        state = brine.at(T)
    except BrineError as error:
        return row | {"note": error.reason}
    row |= _in_pipe(state, state, capacity_rate / state.Cp, diameter)
    note = "" if needs_solute else "No solute is needed, because pure water has this margin."
    return row | {"note": join_sentences(note, row["note"])}


@without_hints()
def _slurry_row(
    solute: Solute, T: float, fraction: float, duty: float, T_rise: float, diameter: float
) -> dict[str, Any]:
    """The row of a slurry that has this mass fraction of ice at T, and warms by `T_rise`."""
    row: dict[str, Any] = {"hazards": solute.data.get("hazards", ""), "ice_fraction": fraction}
    if T >= T0:
        return row | {"note": "There is no ice above 0 °C."}
    try:
        liquid = Brine.from_freezing_point(solute.name, T)
        w = liquid.composition[solute.name] * (1 - fraction)
        brine = access.with_composition(liquid, {solute: w}).with_ice()
        state, between = brine.at(T), liquid.at(T)
        mass_flow = duty / float(brine.enthalpy(T + T_rise) - brine.enthalpy(T))
        row |= {"ice_fraction": ice.fraction(brine, T), "freezing_band": liquid.uncertainty("freezing_point")}
    except BrineError as error:
        return row | {"note": error.reason}
    row |= {"w": w} | _in_pipe(state, between, mass_flow, diameter)
    notes = [row["note"], "Friction and h are estimates, without a yield stress."]
    if mass_flow / (state.rho * math.pi / 4 * diameter**2) < separation_velocity(between.rho, T, diameter):
        notes.append("Its ice would separate in so large a pipe.")
    return row | {"note": join_sentences(*notes)}


def coolants(
    T: float,
    margin: float = 5.0,
    *,
    duty: float = 100e3,
    T_rise: float = 3.0,
    diameter: float = 0.1,
    ice_fraction: float = 0.0,
    plot: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Compare all solutes as coolants that carry the same duty in the same pipe.

    Each solute has the lowest concentration whose freezing point is `margin` below T.

    Parameters
    ----------
    T : float
        Lowest operating temperature of the coolant, [K]
    margin : float, optional
        T minus the freezing point, [K]
    duty, T_rise, diameter : float, optional
        Cooling duty, temperature rise of the coolant, and inside diameter of the 100 m of steel pipe,
        [W], [K], [m]
    ice_fraction : float, optional
        Add a row such as "NaCl slurry" for each solute, with this mass fraction of ice at T, and the columns
        ice_fraction and mass_flow. The slurry has the same temperature rise, in which its ice melts, [-]
    plot : str or Path, optional
        Where to save a chart of pump power and film coefficient.

    Returns
    -------
    pandas.DataFrame
        A row for each solute, sorted by increasing pump power. The columns are w, freezing_band (the
        uncertainty of the freezing point), rho, mu, Cp, k, Pr, Re, pump_power (at 70 % efficiency), h,
        hazards, and note, which gives the reason for any NaN. The hazard list is not exhaustive, and no row
        implies approval for contact with food.

    Examples
    --------
    >>> table = coolants(243.15)
    >>> round(float(table.w["CaCl2"]), 2), bool(table.w.isna()["NaCl"])
    (0.26, True)
    """
    T, margin = inputs.scalar_temperature(T), inputs.positive_scalar(margin, "margin", or_zero=True)
    capacity_rate, diameter = (
        inputs.positive_scalar(duty, "duty") / inputs.temperature_rise(T_rise, "T_rise"),
        inputs.positive_scalar(diameter, "diameter"),
    )
    rows = {solute.name: _row(solute, T, margin, capacity_rate, diameter) for solute in registry.known()}
    columns = _COLUMNS
    if fraction := inputs.require_scalar(inputs.fraction(ice_fraction, "ice_fraction"), "ice_fraction"):
        ice.require_pumpable(fraction)
        rows = {name: row | {"ice_fraction": 0.0} for name, row in rows.items()}
        for solute in registry.known():
            rows[f"{solute} slurry"] = _slurry_row(solute, T, fraction, float(duty), float(T_rise), diameter)
        columns = [*_COLUMNS[:-2], "ice_fraction", "mass_flow", *_COLUMNS[-2:]]
    table = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="solute"), columns=columns)
    table = table.astype(dict.fromkeys(columns[:-2], float)).sort_values("pump_power", kind="stable")
    if plot is not None:
        chart(table, T).savefig(plot)
    return table


def chart(table: pd.DataFrame, T: float) -> Any:
    """Bar charts of the pump power and the film coefficient in a table from `coolants`."""
    usable = table[table.pump_power < math.inf][::-1]
    labels = [f"{100 * w:.0f} % {name.replace('_', ' ')}" for name, w in usable.w.items()]
    figure, (power, film) = new_figure(1, 2, (9, max(4.5, len(labels) / 4)), sharex=False, sharey=True)
    power.barh(labels, usable.pump_power)
    power.set(xlabel="pump power, W")
    film.barh(labels, usable.h, color="C1")
    film.set(xlabel="film coefficient, W/(m² K)")
    figure.suptitle(f"The same duty in the same pipe at {T - T0:.3g} °C")
    return figure
