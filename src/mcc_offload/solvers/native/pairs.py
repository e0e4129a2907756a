"""Hermitian 2 x 2 matrices as tuples: the two diagonal entries, and the one below the diagonal."""

from mcc_offload.solvers.jit import inlined

Matrix = tuple[float, float, complex]
ZERO: Matrix = (0.0, 0.0, 0j)
IDENTITY: Matrix = (1.0, 1.0, 0j)


@inlined
def scaled(weight: float, value: complex) -> complex:
    """Numba would make the weight complex first, which doubles the work."""
    return complex(weight * value.real, weight * value.imag)


@inlined
def add_outer(matrix: Matrix, upper: complex, lower: complex) -> Matrix:
    """matrix + v v^H, for the vector v of these two entries."""
    return (
        matrix[0] + upper.real**2 + upper.imag**2,
        matrix[1] + lower.real**2 + lower.imag**2,
        matrix[2] + lower * upper.conjugate(),
    )


@inlined
def combined(weight: float, matrix: Matrix, other_weight: float, other: Matrix) -> Matrix:
    return (
        weight * matrix[0] + other_weight * other[0],
        weight * matrix[1] + other_weight * other[1],
        scaled(weight, matrix[2]) + scaled(other_weight, other[2]),
    )


@inlined
def determinant(matrix: Matrix) -> float:
    return matrix[0] * matrix[1] - matrix[2].real ** 2 - matrix[2].imag ** 2


@inlined
def adjugate(matrix: Matrix) -> Matrix:
    """The inverse, times the determinant."""
    return matrix[1], matrix[0], -matrix[2]


@inlined
def times(matrix: Matrix, upper: complex, lower: complex) -> tuple[complex, complex]:
    return (
        scaled(matrix[0], upper) + matrix[2].conjugate() * lower,
        matrix[2] * upper + scaled(matrix[1], lower),
    )
