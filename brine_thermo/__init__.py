"""Properties of the cold brines that chill and freeze food.

Public are the names in `__all__` here and in the modules `plugin`, `pipe`,
`immersion`, `plant`, `compare`, `fitting`, `recipes` and those of `adapters`. Everything else may change.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from ._version import __version__ as __version__
from .brine import Brine, solubility
from .errors import BrineError, BrineWarning, OutOfRangeError, PhaseError
from .results import Activity, Crystallization, Equilibrium, MethodInfo, Slurry, State

__all__ = [
    "Activity",
    "Brine",
    "BrineError",
    "BrineWarning",
    "Crystallization",
    "Equilibrium",
    "MethodInfo",
    "OutOfRangeError",
    "PhaseError",
    "Slurry",
    "State",
    "phase_diagram",
    "solubility",
]


def __getattr__(name: str) -> _Any:
    """Load the heavier public modules on first use."""
    if name in ("adapters", "compare", "fitting", "immersion", "pipe", "plant", "plugin", "recipes"):
        return _import_module(f"{__name__}.{name}")
    if name == "phase_diagram":
        return _import_module(f"{__name__}.diagrams").phase_diagram
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
