"""Our methods beside thermo's and CoolProp's, over a range or against measurements (docs/compare.md)."""

from .coolant_selection import coolants
from .evaluation import evaluate, rank
from .papers import paper_data
from .plotting import plot

__all__ = ["coolants", "evaluate", "paper_data", "plot", "rank"]
