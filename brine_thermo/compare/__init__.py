"""Our methods beside thermo's and CoolProp's, over a range or against measurements (docs/compare.md)."""

from .papers import paper_data
from .plotting import plot
from .tables import evaluate, rank

__all__ = ["evaluate", "paper_data", "plot", "rank"]
