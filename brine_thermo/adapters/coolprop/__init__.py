"""A replacement for the module `CoolProp.CoolProp` (docs/simulators.md).

`PropsSI`, `Props1SI`, `PhaseSI` and `AbstractState` calculate brines, and pass every other fluid to CoolProp.
Any other name is CoolProp's own. The constants that a brine needs are there even if CoolProp is not.
"""

from __future__ import annotations

from typing import Any

from .. import hosts
from .abstract_state import AbstractState
from .constants import brine_constants
from .functions import PhaseSI, Props1SI, PropsSI
from .passing_on import coolprop_module

__all__ = ["AbstractState", "PhaseSI", "Props1SI", "PropsSI"]


def __getattr__(name: str) -> Any:
    missing = f"module {__name__!r} has no attribute {name!r}"
    if name.startswith("_"):
        raise AttributeError(missing)
    try:
        value = brine_constants()[name] if name in brine_constants() else getattr(coolprop_module(), name)
    except hosts.MissingHostError as error:
        raise AttributeError(f"{missing} of its own. {error}") from None
    globals()[name] = value  # a loop that names a constant then finds it directly
    return value
