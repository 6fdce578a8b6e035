"""Solves a sparse linear system that has one unknown for each node of a network."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def compressed(major: np.ndarray, minor: np.ndarray, values: np.ndarray, size: int, kind: Any) -> Any:
    """A square CSR or CSC matrix. This is quicker than letting SciPy convert rows and columns."""
    order, starts = major.argsort(kind="stable"), np.zeros(size + 1, dtype=np.int32)
    np.bincount(major, minlength=size).cumsum(out=starts[1:])
    matrix = kind((values[order], minor[order].astype(np.int32), starts), (size, size))
    matrix.sum_duplicates()
    return matrix


def solve_nodes(
    entries: Sequence[tuple[np.ndarray, np.ndarray, np.ndarray]], right_side: np.ndarray, is_given: np.ndarray
) -> np.ndarray:
    """The matrix is the sum of the (rows, columns, values) in `entries`. `right_side` may be a matrix.

    Where `is_given`, the row is replaced by that of the identity matrix, so the node takes its value from
    `right_side`.
    """
    rows, columns, values = map(np.concatenate, zip(*entries))
    free, given = ~is_given[rows], np.flatnonzero(is_given)
    rows, columns = np.append(rows[free], given), np.append(columns[free], given)
    matrix = compressed(
        columns, rows, np.append(values[free], np.ones(len(given))), len(is_given), sparse.csc_matrix
    )
    return np.reshape(spsolve(matrix, right_side), right_side.shape)
