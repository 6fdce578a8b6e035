"""Our methods beside thermo's and CoolProp's, over a range or against measurements (docs/compare.md)."""

from .choice import coolants
from .papers import paper_data
from .plotting import plot
from .tables import evaluate, rank

__all__ = ["coolants", "evaluate", "paper_data", "plot", "rank"]
