"""Arithmetic on 3D vectors and 3 by 3 matrices, which are tuples and tuples of rows."""

import math

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]

ZERO: Vector = (0.0, 0.0, 0.0)
IDENTITY: Matrix = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def subtract(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scale(factor: float, a: Vector) -> Vector:
    # Adding zero turns -0.0 into 0.0, which reads better wherever it is shown.
    return factor * a[0] + 0.0, factor * a[1] + 0.0, factor * a[2] + 0.0


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def length(a: Vector) -> float:
    return math.hypot(*a)


def unit(a: Vector) -> Vector:
    """The vector of length one along `a`, which may be of any size but zero."""
    if abs(length(a) - 1) < 4e-16:  # Normalizing again could change the last bit.
        return scale(1, a)
    largest = max(map(abs, a))
    x, y, z = (component / largest for component in a)
    size = math.hypot(x, y, z)
    return x / size + 0.0, y / size + 0.0, z / size + 0.0


def frame(u: Vector) -> Matrix:
    """Three perpendicular unit rows, right-handed, of which the last is the unit vector `u`."""
    least_parallel = min(IDENTITY, key=lambda axis: abs(dot(axis, u)))
    second = unit(cross(u, least_parallel))
    return cross(second, u), second, u


def transform(m: Matrix, a: Vector) -> Vector:
    return dot(m[0], a) + 0.0, dot(m[1], a) + 0.0, dot(m[2], a) + 0.0


def transpose(m: Matrix) -> Matrix:
    first, second, third = zip(*m)
    return first, second, third


def multiply(m: Matrix, n: Matrix) -> Matrix:
    columns = transpose(n)
    return transform(columns, m[0]), transform(columns, m[1]), transform(columns, m[2])
