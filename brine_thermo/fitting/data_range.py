"""The range of a set of measurements."""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..errors import BrineError
from ..solutes.record import Limits

#: How far past the outline of the points a cut may lie, as a share of their span.
_MARGIN = 0.05
#: Points whose outline is thinner than this share of their span lie on a line.
_THIN = 0.1
_GRID = 25


def limits(property: str, T: np.ndarray, w: np.ndarray) -> Limits:
    """The rectangle around the points, without the corners that lie well outside their convex hull."""
    box = Limits([float(T.min()), float(T.max())], [float(w.min()), float(w.max())])
    if not np.ptp(w):
        return box
    low, span = np.array([T.min(), w.min()]), np.array([np.ptp(T), np.ptp(w)])
    try:
        hull = ConvexHull((np.column_stack([T, w]) - low) / span)
    except QhullError:
        hull = None
    if hull is None or hull.volume < _THIN:
        raise BrineError(
            f"In the {property} data temperature and concentration change together, so their effects "
            "cannot be told apart.",
            advice="Measure some concentrations at more than one temperature.",
        )
    corners = np.array([[0, 0, 1], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
    faces = hull.equations - [0, 0, _MARGIN]
    cuts = [
        [*(face[:2] / span), face[2] - face[:2] @ (low / span)]
        for face in faces
        if (corners @ face > 0).any()
    ]
    return box._replace(cuts=np.array(cuts).tolist())


def grid(within: Limits) -> tuple[np.ndarray, np.ndarray]:
    """Temperatures and mass fractions spread evenly over a range."""
    axes = (np.linspace(low, high, _GRID) for low, high in (within.T, within.w))
    T, w = (each.ravel() for each in np.meshgrid(*axes))
    inside = within.admits(T, w)
    return T[inside], w[inside]
