"""Brine in pipes: pressure drop, a loop and its pump, a network, and the chiller (docs/pipe.md)."""

from .chiller import Chiller, Plates, Tubes, rate_chiller
from .fittings import FITTINGS
from .flow import PressureDrop, pressure_drop
from .loop import Loop, Trial
from .loop_sizing import size_loop
from .network import Network
from .solution import Flow
from .volume import ExpansionVessel

__all__ = [
    "FITTINGS",
    "Chiller",
    "ExpansionVessel",
    "Flow",
    "Loop",
    "Network",
    "Plates",
    "PressureDrop",
    "Trial",
    "Tubes",
    "pressure_drop",
    "rate_chiller",
    "size_loop",
]
