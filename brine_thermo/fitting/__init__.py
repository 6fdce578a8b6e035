"""Turns measurements into a `Brine`, or into a method of a known solute (docs/fitting.md)."""

from .result import Fit, fit, load

__all__ = ["Fit", "fit", "load"]
