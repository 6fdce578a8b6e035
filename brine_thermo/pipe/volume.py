"""What depends on the volume of brine in a system: its expansion vessel, and the time to cool it down."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .. import inputs
from ..brine import Brine, ice, limits
from ..errors import BrineError, prefix_errors
from ..output.summary import Report, summary_field
from ..water import ATMOSPHERE

#: A vessel always keeps this share of the system's volume, and at least this volume in m³ (as in EN 12828).
_RESERVE, _LEAST_RESERVE = 0.005, 0.003
#: The pressure stays below the relief valve's by this share of its gauge pressure, and by at least this, Pa.
_RELIEF_MARGIN, _LEAST_RELIEF_MARGIN = 0.1, 5e4


@dataclass(frozen=True, kw_only=True)
class ExpansionVessel(Report):
    """A sized diaphragm vessel, from `Flow.expansion_vessel`. Printing it gives a summary with units.

    Attributes
    ----------
    size : float
        The least total volume of the vessel, [m³]
    precharge : float
        Absolute pressure of its gas when it holds no brine, [Pa]
    system_volume, expansion, reserve : float
        The volume of brine, its expansion, and what the vessel holds when the brine is densest, [m³]
    P_lowest, P_highest : float
        Absolute pressure at the vessel when the brine is densest, and when it has expanded, [Pa]

    Examples
    --------
    >>> from brine_thermo.pipe import Network
    >>> net = Network(Brine(CaCl2=0.25)).vessel("a", P=2e5, T=260, volume=2)
    >>> net = net.pump("P", "a", "b", mass_flow=5)
    >>> vessel = net.device("load", "b", "a", Kv=20).solve().expansion_vessel(P_relief=5e5, T_max=303)
    >>> round(1000 * vessel.size)
    68
    """

    size: float = summary_field("vessel size, at least", "L")
    precharge: float = summary_field("precharge, absolute", "kPa")
    system_volume: float = summary_field("volume of brine", "L")
    expansion: float = summary_field("its expansion", "L", "expansion of the brine")
    reserve: float = summary_field("reserve", "L")
    P_lowest: float = summary_field("lowest pressure, absolute", "kPa")
    P_highest: float = summary_field("highest pressure, absolute", "kPa")

    _title = "Expansion vessel"
    _methods = (
        "The gas follows Boyle's law. The reserve and the margin to the relief valve are those usual under "
        "EN 12828.",
    )


def expansion_of(brine: Brine, temperatures: Sequence[float], idle_at: str) -> float:
    """How much the brine expands from its highest to its lowest density over the temperatures, m³/m³."""
    low, high = min(temperatures), max(temperatures)
    with prefix_errors(f"When the loop stands idle at {idle_at}"):
        for T in (low, high):
            brine.density(T)
        ice.require_pumpable(
            ice.fraction(brine, low), advice="Drain the loop when it stops, or use a stronger brine."
        )
    densities = np.asarray(brine.density(np.linspace(low, high, 30)))
    return float(densities.max() / densities.min() - 1)


def size_vessel(
    volume: float, expansion: float, P: float, P_relief: float, P_static: float
) -> ExpansionVessel:
    """The vessel that keeps the pressure between P and the relief valve's. Its gas keeps its temperature.

    The precharge is at least `P_static`, which holds the top of the loop at the atmosphere's pressure.
    """
    if P < 1.02 * P_static:
        raise BrineError(
            f"The vessel's pressure of {P / 1e3:.4g} kPa is too low. It must be clearly above its "
            f"precharge, which must be at least {P_static / 1e3:.4g} kPa absolute to keep air out of the "
            "top of the loop.",
            advice="Give the vessel a higher P.",
        )
    highest = P_relief - max(_RELIEF_MARGIN * (P_relief - ATMOSPHERE), _LEAST_RELIEF_MARGIN)
    if highest <= P:
        raise BrineError(
            f"P_relief = {P_relief:g} Pa leaves no room for expansion. The pressure may rise only to "
            f"{highest:g} Pa, and the vessel is at {P:g} Pa already.",
            advice="Give the absolute pressure in Pa, raise the relief pressure, or lower the vessel's.",
        )
    reserve, gas = max(_RESERVE * volume, _LEAST_RESERVE), volume * expansion / (1 - P / highest)
    gas = max(gas, reserve * P_static / (P - P_static))
    return ExpansionVessel(
        size=gas + reserve,
        precharge=P * gas / (gas + reserve),
        system_volume=volume,
        expansion=volume * expansion,
        reserve=reserve,
        P_lowest=P,
        P_highest=P / (1 - volume * expansion / gas),
    )


def cooling_time(
    brine: Brine, volume: float, T_start: float, T_end: float, removed: Callable[[float], float]
) -> float:
    """The time to cool one mixed volume, s, if `removed` gives the net heat that is removed at each T, W."""
    if T_start - T_end < inputs.SMALLEST_RISE:
        raise BrineError(f"T_start = {T_start:g} K must be above T_end = {T_end:g} K.")
    for each in (T_start, T_end):
        limits.require_liquid(brine, each)
    # The steps are closest at the cold end, where the net capacity is smallest.
    T = T_end + (T_start - T_end) * np.linspace(1, 0, 201) ** 2
    net = np.array([removed(each) for each in T.tolist()])
    if (stalls := np.flatnonzero(net <= 0)).size:
        raise BrineError(
            f"The brine cannot be cooled to T_end = {T_end:.2f} K: at {T[stalls[0]]:.2f} K the heat gains "
            "take the whole capacity.",
            advice="Give a larger capacity, or a higher T_end.",
        )
    heats = -volume * float(brine.density(T_end)) * np.diff(brine.enthalpy(T))
    return float((2 * heats / (net[1:] + net[:-1])).sum())
