"""Arithmetic on 3D vectors and 3 by 3 matrices, which are tuples and tuples of rows.

Nothing here checks its arguments. Adding 0.0 to a result turns -0.0 into 0.0, which reads better
wherever it is shown.
"""

import math

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]

ZERO: Vector = (0.0, 0.0, 0.0)
IDENTITY: Matrix = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))

# A vector whose length is this close to 1, under two rounding steps, is left as it is.
# Normalizing it again could change the last bit.
_UNIT_TOLERANCE = 4e-16


def add(a: Vector, b: Vector) -> Vector:
    """Return the sum of the vectors `a` and `b`."""
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def subtract(a: Vector, b: Vector) -> Vector:
    """Return the vector `a` minus the vector `b`."""
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scale(factor: float, a: Vector) -> Vector:
    """Return the vector `a` times the number `factor`."""
    return factor * a[0] + 0.0, factor * a[1] + 0.0, factor * a[2] + 0.0


def dot(a: Vector, b: Vector) -> float:
    """Return the dot product of the vectors `a` and `b`."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    """Return the right-handed cross product of the vector `a` with the vector `b`."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def length(a: Vector) -> float:
    """Return the Euclidean length of the vector `a`."""
    return math.hypot(*a)


def unit(a: Vector) -> Vector:
    """Return the vector of length one along a vector.

    Args:
        a: A vector of any length but zero, however large or small.
    """
    if abs(length(a) - 1) < _UNIT_TOLERANCE:
        return scale(1, a)
    # Dividing by the largest component first keeps the length from overflowing or underflowing.
    largest = max(map(abs, a))
    x, y, z = (component / largest for component in a)
    size = math.hypot(x, y, z)
    return x / size + 0.0, y / size + 0.0, z / size + 0.0


def frame(u: Vector) -> Matrix:
    """Build a right-handed orthonormal basis around a direction.

    Args:
        u: A unit vector.

    Returns:
        Three perpendicular unit rows, of which the last is `u`. As a matrix, it takes `u` to Z.
    """
    least_parallel = min(IDENTITY, key=lambda axis: abs(dot(axis, u)))
    second = unit(cross(u, least_parallel))
    return cross(second, u), second, u


def transform(m: Matrix, a: Vector) -> Vector:
    """Return the matrix `m` times the column vector `a`."""
    return dot(m[0], a) + 0.0, dot(m[1], a) + 0.0, dot(m[2], a) + 0.0


def transpose(m: Matrix) -> Matrix:
    """Return the matrix `m` with its rows as columns."""
    first, second, third = zip(*m)
    return first, second, third


def multiply(m: Matrix, n: Matrix) -> Matrix:
    """Return the matrix product of `m` and `n`, which applies `n` first."""
    columns = transpose(n)
    return transform(columns, m[0]), transform(columns, m[1]), transform(columns, m[2])
