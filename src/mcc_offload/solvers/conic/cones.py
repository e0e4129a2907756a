"""Cone constraints on stacks of Hermitian matrices, given as [matrix, coordinate] expressions."""

from math import isqrt

import cvxpy as cp
import numpy as np


def _real_embedding(coordinates: cp.Expression, size: int) -> cp.Expression:
    """[[Re X, -Im X], [Im X, Re X]], which has each eigenvalue of X twice."""
    square = cp.reshape(coordinates, (size, size), order="C")
    real, imaginary = (square + square.T) / 2, (square - square.T) / 2
    return cp.bmat([[real, -imaginary], [imaginary, real]])


def _pauli(matrices: cp.Expression) -> tuple[cp.Expression, list[cp.Expression]]:
    """(m0, m) of 2 x 2 matrices, such that det = m0^2 - |m|^2."""
    first, upper, lower, last = (matrices[:, k] for k in range(4))
    return (first + last) / 2, [(first - last) / 2, upper / np.sqrt(2), lower / np.sqrt(2)]


def positive_semidefinite(matrices: cp.Expression) -> list[cp.Constraint]:
    size = isqrt(matrices.shape[1])
    if size == 1:
        return [matrices >= 0]
    if size == 2:
        mean, spread = _pauli(matrices)
        return [cp.SOC(mean, cp.vstack(spread))]
    return [_real_embedding(matrices[k], size) >> 0 for k in range(matrices.shape[0])]


def log_det(matrices: cp.Expression) -> tuple[cp.Expression, list[cp.Constraint]]:
    """A concave expression that can rise to each matrix's ln det, and the constraints that it needs."""
    count, size = matrices.shape[0], isqrt(matrices.shape[1])
    if size == 1:
        return cp.log(matrices[:, 0]), []
    if size == 2:
        mean, spread = _pauli(matrices)
        root = cp.Variable(count)
        return 2 * cp.log(root), [cp.SOC(mean, cp.vstack([*spread, root]))]
    return cp.hstack([cp.log_det(_real_embedding(matrices[k], size)) / 2 for k in range(count)]), []
