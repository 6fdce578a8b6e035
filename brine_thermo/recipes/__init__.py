"""Making a brine, correcting its concentration, and reading a hydrometer (docs/mixing.md)."""

from .blending import Batch, combine
from .corrections import dilute, top_up
from .mass_balance import make
from .readings import from_hydrometer, hydrometer
from .recipe import Recipe

__all__ = ["Batch", "Recipe", "combine", "dilute", "from_hydrometer", "hydrometer", "make", "top_up"]
