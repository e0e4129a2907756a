"""Operations on the leading corners of small padded matrices. Results go to the last argument."""

import math

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.solvers.native.jit import kernel


@kernel
def set_identity(size: int, scale: float, out: Complexes) -> None:
    for i in range(size):
        for j in range(size):
            out[i, j] = scale if i == j else 0.0


@kernel
def copy_matrix(size: int, matrix: Complexes, out: Complexes) -> None:
    for i in range(size):
        for j in range(size):
            out[i, j] = matrix[i, j]


@kernel
def multiply_lower(rows: int, size: int, matrix: Complexes, lower: Complexes, out: Complexes) -> None:
    """out = matrix @ lower, for a lower-triangular right factor."""
    for i in range(rows):
        for j in range(size):
            total = 0j
            for k in range(j, size):
                total += matrix[i, k] * lower[k, j]
            out[i, j] = total


@kernel
def add_gram(rows: int, columns: int, matrix: Complexes, out: Complexes) -> None:
    """Add the lower triangle of matrix @ matrix^H."""
    for i in range(rows):
        for j in range(i + 1):
            for k in range(columns):
                out[i, j] += matrix[i, k] * matrix[j, k].conjugate()


@kernel
def cholesky(size: int, matrix: Complexes) -> bool:
    """Factor in place, reading the lower triangle. False if the matrix is not positive definite."""
    for j in range(size):
        pivot = matrix[j, j].real
        for k in range(j):
            pivot -= matrix[j, k].real ** 2 + matrix[j, k].imag ** 2
        if not pivot > 0:
            return False
        root = math.sqrt(pivot)
        matrix[j, j] = root
        for i in range(j + 1, size):
            entry = matrix[i, j]
            for k in range(j):
                entry -= matrix[i, k] * matrix[j, k].conjugate()
            matrix[i, j] = entry * (1 / root)
            matrix[j, i] = 0.0
    return True


@kernel
def log_det(size: int, root: Complexes) -> float:
    """ln det(root @ root^H), for a Cholesky factor."""
    product = 1.0
    for i in range(size):
        product *= root[i, i].real
    return 2 * math.log(product)


@kernel
def whiten(rows: int, columns: int, root: Complexes, matrix: Complexes, out: Complexes) -> float:
    """out = root^-1 @ matrix, for a Cholesky factor. Returns the squared Frobenius norm of the result."""
    norm = 0.0
    for i in range(rows):
        inverse = 1 / root[i, i].real
        for j in range(columns):
            entry = matrix[i, j]
            for k in range(i):
                entry -= root[i, k] * out[k, j]
            entry *= inverse
            out[i, j] = entry
            norm += entry.real**2 + entry.imag**2
    return norm


@kernel
def unpack(size: int, coordinates: Floats, out: Complexes) -> None:
    """`hermitian.from_coordinates`."""
    for i in range(size):
        for j in range(size):
            entry, mirror = coordinates[i * size + j], coordinates[j * size + i]
            out[i, j] = complex(0.5 * (entry + mirror), 0.5 * (entry - mirror))


@kernel
def pack_gram(size: int, matrix: Complexes, out: Floats) -> None:
    """The coordinates of matrix @ matrix^H."""
    for i in range(size):
        for j in range(size):
            entry = 0j
            for k in range(size):
                entry += matrix[i, k] * matrix[j, k].conjugate()
            out[i * size + j] = entry.real + entry.imag


@kernel
def add_adjoint_gram(rows: int, columns: int, weight: float, matrix: Complexes, out: Floats) -> None:
    """Add weight x the coordinates of matrix^H @ matrix."""
    for i in range(columns):
        for j in range(columns):
            entry = 0j
            for k in range(rows):
                entry += matrix[k, i].conjugate() * matrix[k, j]
            out[i * columns + j] += weight * (entry.real + entry.imag)


@kernel
def congruence(rows: int, columns: int, matrix: Complexes, offset: int, out: Floats) -> None:
    """`hermitian.congruence`, written from column `offset` on."""
    for i in range(rows):
        for j in range(rows):
            line = out[i * rows + j, offset:]
            for k in range(columns):
                for m in range(columns):
                    straight = matrix[i, k] * matrix[j, m].conjugate()
                    crossed = matrix[i, m] * matrix[j, k].conjugate()
                    line[k * columns + m] = straight.real + crossed.imag


@kernel
def add_scaled(count: int, weight: float, vector: Floats, out: Floats) -> None:
    for i in range(count):
        out[i] += weight * vector[i]


@kernel
def dot(count: int, left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(count):
        total += left[i] * right[i]
    return total


@kernel
def add_outer(count: int, weight: float, left: Floats, right: Floats, offset: int, out: Floats) -> None:
    """Add the lower triangle of weight x left right^T, from row and column `offset` on."""
    for i in range(count):
        if left[i] != 0:
            add_scaled(i + 1, weight * left[i], right, out[offset + i, offset:])


@kernel
def add_gram_of_rows(rows: int, count: int, weight: float, matrix: Floats, offset: int, out: Floats) -> None:
    """Add the lower triangle of weight x matrix^T @ matrix, from row and column `offset` on."""
    for k in range(rows):
        add_outer(count, weight, matrix[k], matrix[k], offset, out)


@kernel
def clear(out: Floats) -> None:
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[i, j] = 0.0
