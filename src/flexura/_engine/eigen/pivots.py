"""The negative pivots of a symmetric matrix. By Sylvester's law they are as many as its negative eigenvalues."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import Kernel

# A pivot of exactly zero makes SuperLU swap rows, or give up. The entries are then disturbed by these shares.
_DISTURBANCES = (0.0, 1e-14, 1e-12)
_PIVOTS_PER_WORK = 20  # uncompiled, as `Kernel.sized` counts it


class Count(NamedTuple):
    """What the factors of a stiffness matrix tell about the parameter at which it was formed."""

    roots: int
    """How many roots lie below it: the number of negative pivots."""
    log_determinant: float
    """The logarithm of the determinant's size."""


@cache
def lapack() -> Any:
    """SciPy's routines, which a run that needs none is spared the import of."""
    from scipy.linalg import lapack

    return lapack


def count_dense(matrix: Array) -> Count:
    """By the factors of Bunch and Kaufman, in which each pivot of two rows has one negative eigenvalue."""
    factors, swaps, _ = lapack().dsytrf(matrix, lower=1)
    return Count(*_tally.sized(len(swaps) / _PIVOTS_PER_WORK)(factors.T, swaps))


@Kernel
def _tally(factors: Array, swaps: Array) -> tuple[int, float]:
    """The `Count` of transposed factors. Both rows of a pair have negative `swaps`."""
    negatives = 0
    log_determinant = 0.0
    row = 0
    while row < len(swaps):
        pivot = factors[row, row]
        if swaps[row] < 0:
            pivot = pivot * factors[row + 1, row + 1] - factors[row, row + 1] ** 2  # the pair's determinant
            row += 1
        row += 1
        if pivot < 0:
            negatives += 1
        log_determinant += np.log(abs(pivot))
    return negatives, log_determinant


def count_sparse(entries: Array, rows: Array, column_starts: Array) -> Count:
    """Of a matrix stored by columns, by elimination with no swaps. One that defies it counts as all negative."""
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    size = len(column_starts) - 1
    for disturbance in _DISTURBANCES:
        disturbed = entries * (1 + disturbance * np.sin(np.arange(len(entries)))) if disturbance else entries
        matrix = csc_matrix((disturbed, rows, column_starts), shape=(size, size))
        try:
            factors = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        except RuntimeError:
            continue
        if (factors.perm_r == factors.perm_c).all():
            return _count(factors.U.diagonal())
    return Count(size, -np.inf)


def _count(pivots: Array) -> Count:
    return Count(int(np.count_nonzero(pivots < 0)), float(np.log(np.abs(pivots)).sum()))
