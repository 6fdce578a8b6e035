"""The form in which release 0.2.0 stored the parts of a network, and its conversion to `parts`.

Pickles of that release name `Link` in this module. Keep the class here, and keep the order of its fields.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from .parts import Branch, Device, Pipe, Pump, Tank, Vessel


class Link(NamedTuple):
    """A stored part. It is a pipe if it has a length, a pump if it has a curve, and otherwise a device."""

    name: str
    start: str
    end: str
    diameter: float = math.nan
    length: float = 0.0
    roughness: float = 0.0
    #: The loss coefficient, with that of the fittings, is K + K_laminar / Re.
    K: float = 0.0
    K_laminar: float = 0.0
    rise: float = 0.0
    U: float = 0.0
    T_ambient: float = 0.0
    Kv: float = math.inf
    heat: float = 0.0
    T_out: float = math.nan
    speed: float = 1.0
    efficiency: float = 1.0
    NPSH_required: float = 0.0
    curve: tuple[tuple[float, float], ...] = ()


def upgrade_branch(stored: Link | Branch) -> Branch:
    """Convert a `Link` to the part that it describes. A part in the present form is returned unchanged."""
    if not isinstance(stored, Link):
        return stored

    def values(*names: str) -> dict[str, Any]:
        return {name: getattr(stored, name) for name in ("name", "start", "end", *names)}

    if stored.length:
        sizes = values("diameter", "length", "roughness", "K", "K_laminar", "rise", "U")
        return Pipe(**sizes, T_ambient=stored.T_ambient or None)
    if stored.curve:
        return Pump(**values("curve", "speed", "efficiency", "NPSH_required"))
    return Device(
        **values(),
        Kv=None if math.isinf(stored.Kv) else stored.Kv,
        heat=stored.heat or None,
        T_out=None if math.isnan(stored.T_out) else stored.T_out,
    )


def upgrade_tank(name: str, stored: tuple[float, float] | Vessel) -> Vessel:
    """Convert a stored pair of pressure and temperature. A part is returned unchanged."""
    if isinstance(stored, Vessel):
        return stored
    P, T = stored
    return Tank(name=name, P=P, T=T)
