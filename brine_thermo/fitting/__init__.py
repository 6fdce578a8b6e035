"""Fits a fluid (docs/fitting.md) or the mixture model (docs/formulating.md) to measurements."""

from .activity_fit import fit_activity
from .activity_result import ActivityFit
from .loading import load
from .regression import fit
from .result import Fit

__all__ = ["ActivityFit", "Fit", "fit", "fit_activity", "load"]
