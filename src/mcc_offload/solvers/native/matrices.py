"""Operations on the leading corners of small padded matrices. Results go to the last argument."""

import math

from mcc_offload.arrays import Complexes, Floats
from mcc_offload.solvers.jit import inlined, kernel


@inlined
def set_identity(size: int, scale: float, out: Complexes) -> None:
    for i in range(size):
        for j in range(size):
            out[i, j] = scale if i == j else 0.0


@inlined
def copy_matrix(size: int, matrix: Complexes, out: Complexes) -> None:
    for i in range(size):
        for j in range(size):
            out[i, j] = matrix[i, j]


@inlined
def multiply_lower(rows: int, size: int, matrix: Complexes, lower: Complexes, out: Complexes) -> None:
    """out = matrix @ lower, for a lower-triangular right factor."""
    for i in range(rows):
        for j in range(size):
            total = 0j
            for k in range(j, size):
                total += matrix[i, k] * lower[k, j]
            out[i, j] = total


@inlined
def add_gram(rows: int, columns: int, matrix: Complexes, out: Complexes) -> None:
    """Add the lower triangle of matrix @ matrix^H."""
    for i in range(rows):
        for j in range(i + 1):
            for k in range(columns):
                out[i, j] += matrix[i, k] * matrix[j, k].conjugate()


@inlined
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


@inlined
def log_det(size: int, root: Complexes) -> float:
    """ln det(root @ root^H), for a Cholesky factor."""
    product = 1.0
    for i in range(size):
        product *= root[i, i].real
    return 2 * math.log(product)


@inlined
def log_det_ratio(size: int, root: Complexes, other: Complexes) -> float:
    """`log_det` of the one less that of the other."""
    product = 1.0
    for i in range(size):
        product *= root[i, i].real / other[i, i].real
    return 2 * math.log(product)


@inlined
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


@inlined
def unpack(size: int, coordinates: Floats, out: Complexes) -> None:
    """`hermitian.from_coordinates`."""
    for i in range(size):
        for j in range(size):
            entry, mirror = coordinates[i * size + j], coordinates[j * size + i]
            out[i, j] = complex(0.5 * (entry + mirror), 0.5 * (entry - mirror))


@inlined
def pack_gram(size: int, matrix: Complexes, out: Floats) -> None:
    """The coordinates of matrix @ matrix^H."""
    for i in range(size):
        for j in range(size):
            entry = 0j
            for k in range(size):
                entry += matrix[i, k] * matrix[j, k].conjugate()
            out[i * size + j] = entry.real + entry.imag


@inlined
def add_adjoint_gram(rows: int, columns: int, weight: float, matrix: Complexes, out: Floats) -> None:
    """Add weight x the coordinates of matrix^H @ matrix."""
    for i in range(columns):
        for j in range(columns):
            entry = 0j
            for k in range(rows):
                entry += matrix[k, i].conjugate() * matrix[k, j]
            out[i * columns + j] += weight * (entry.real + entry.imag)


@inlined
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


@inlined
def squared_norm(count: int, coordinates: Floats) -> float:
    total = 0.0
    for i in range(count):
        total += coordinates[i] ** 2
    return total


@kernel
def absorb(rows: int, columns: int, matrix: Complexes, spare: Complexes, root: Complexes) -> None:
    """Turn a Cholesky factor of A into one of A + matrix @ matrix^H, by rotations.

    Slower than factoring the sum, but it keeps the noise accurate beside a far stronger signal.
    """
    for k in range(columns):
        for j in range(rows):
            spare[j, k] = matrix[j, k]
        for j in range(rows):
            entry, pivot = spare[j, k], root[j, j].real
            length = math.sqrt(pivot * pivot + entry.real**2 + entry.imag**2)
            cosine, sine = pivot / length, entry * (1 / length)
            root[j, j] = length
            for i in range(j + 1, rows):
                root[i, j], spare[i, k] = (
                    cosine * root[i, j] + sine.conjugate() * spare[i, k],
                    cosine * spare[i, k] - sine * root[i, j],
                )
