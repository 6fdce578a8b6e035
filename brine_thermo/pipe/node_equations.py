"""Solves a sparse linear system that has one unknown for each node of a network."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def solve_nodes(
    entries: Sequence[tuple[np.ndarray, np.ndarray, np.ndarray]], right_side: np.ndarray, is_given: np.ndarray
) -> np.ndarray:
    """The matrix is the sum of the (rows, columns, values) in `entries`. `right_side` may be a matrix.

    Where `is_given`, the row is replaced by that of the identity matrix, so the node takes its value from
    `right_side`.
    """
    rows, columns, values = map(np.concatenate, zip(*entries))
    free, given = ~is_given[rows], np.flatnonzero(is_given)
    indices = np.append(rows[free], given), np.append(columns[free], given)
    matrix = sparse.csc_matrix((np.append(values[free], np.ones(len(given))), indices), (len(is_given),) * 2)
    return np.reshape(spsolve(matrix, right_side), right_side.shape)
