"""Turns measurements into a `Brine`, or into a method of a known solute (docs/fitting.md)."""

from .regression import fit
from .result import Fit, load

__all__ = ["Fit", "fit", "load"]
