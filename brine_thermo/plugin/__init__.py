"""Brines in `thermo`: property methods, `GibbsExcess` models and flashers (docs/thermo.md).

Importing this package does not change how thermo behaves. It only prepares thermo to load stored objects.
`patches` lists every change that the plugin can make to thermo.
"""

from .flashers import flasher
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
