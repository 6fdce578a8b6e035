"""Making, correcting and checking a brine (docs/mixing.md), and formulating one (docs/formulating.md)."""

from .blending import Batch, combine
from .corrections import dilute, top_up
from .formulating import formulate
from .formulation import Formulation
from .mass_balance import make
from .readings import from_hydrometer, from_refractometer, hydrometer, refractive_index
from .recipe import Recipe

__all__ = [
    "Batch",
    "Formulation",
    "Recipe",
    "combine",
    "dilute",
    "formulate",
    "from_hydrometer",
    "from_refractometer",
    "hydrometer",
    "make",
    "refractive_index",
    "top_up",
]
