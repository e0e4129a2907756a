"""Real coordinates for Hermitian matrices.

X maps to the entries of Re X + Im X. The real part is symmetric and the imaginary part antisymmetric, so
the map is one to one and keeps inner products: tr(X Y) is the dot product of the coordinates.
"""

from math import isqrt

import numpy as np

from mcc_offload.arrays import Complexes, Floats, adjoint


def to_coordinates(matrices: Complexes) -> Floats:
    return (matrices.real + matrices.imag).reshape(*matrices.shape[:-2], matrices.shape[-1] ** 2)


def from_coordinates(coordinates: Floats) -> Complexes:
    size = isqrt(coordinates.shape[-1])
    square = coordinates.reshape(*coordinates.shape[:-1], size, size)
    return (0.5 + 0.5j) * square + (0.5 - 0.5j) * square.swapaxes(-1, -2)


def congruence(matrices: Complexes) -> Floats:
    """The real matrix that takes the coordinates of X to those of A X A^H, for each A."""
    rows, columns = matrices.shape[-2:]
    products = np.einsum("...ik,...jl->...ijkl", matrices, matrices.conj())
    return (products.real + products.imag.swapaxes(-1, -2)).reshape(*matrices.shape[:-2], rows**2, columns**2)


def square_root(matrices: Complexes) -> Complexes:
    """The Hermitian root of the nearest positive semidefinite matrix."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * np.sqrt(np.maximum(values, 0))[..., None, :]) @ adjoint(vectors)
