"""Brines in `thermo`: property methods, `GibbsExcess` models and flashers (docs/thermo.md).

Importing this module patches nothing. It does tell thermo's JSON reader about our classes.
"""

from .flash import flasher
from .gibbs_excess import ExtendedUNIQUAC, Pitzer
from .package import property_package
from .properties import METHOD
from .registration import attach, register, registered, unregister

__all__ = [
    "METHOD",
    "ExtendedUNIQUAC",
    "Pitzer",
    "attach",
    "flasher",
    "property_package",
    "register",
    "registered",
    "unregister",
]
