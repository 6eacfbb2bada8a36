"""Four methods that rotate a point, each of which writes down its steps.

The letters u, r, p, q, w and v are those that the written steps use.
"""

from collections.abc import Callable
from typing import NamedTuple

from . import quaternions
from .notation import degrees, matrix, number, vector
from .quaternions import cos_sin
from .vectors import (
    IDENTITY,
    Matrix,
    Vector,
    add,
    cross,
    dot,
    frame,
    length,
    multiply,
    scale,
    subtract,
    transform,
    transpose,
)


class Step(NamedTuple):
    """One step of an explanation: what to do, and the lines of arithmetic that do it."""

    sentence: str
    numbers: list[str]


class Derivation(NamedTuple):
    """A method's steps, and the turned point that they arrive at."""

    steps: list[Step]
    result: Vector


def by_quaternion(u: Vector, r: float, p: Vector) -> Derivation:
    """Rotate a point with the matrix of the quaternion (cos(r/2), sin(r/2) u).

    Args:
        u: The axis's unit direction.
        r: The right-handed angle, in radians.
        p: The point, measured from the axis's origin.

    Returns:
        The steps, and the turned point.
    """
    cosine, sine = cos_sin(r / 2)
    q = quaternions.from_axis_angle(u, r)
    rotation = quaternions.to_matrix(q)
    pack = Step(
        "Pack the turn into four numbers, called a quaternion: the cosine of half the angle, "
        "then u times the sine of half the angle.",
        [
            f"cos({degrees(r / 2)}) = {number(cosine)}, sin({degrees(r / 2)}) = {number(sine)}",
            f"q = (w, x, y, z) = {vector(q)}",
        ],
    )
    build = Step(
        "Build the matrix Q, a table of nine numbers, from those four. Here xy means x times y.",
        [
            "    | 1 - 2(yy + zz)  2(xy - wz)      2(xz + wy)     |",
            "Q = | 2(xy + wz)      1 - 2(xx + zz)  2(yz - wx)     |",
            "    | 2(xz - wy)      2(yz + wx)      1 - 2(xx + yy) |",
            "",
            *matrix("Q", rotation),
        ],
    )
    return _with_matrix([pack, build], rotation, p)


def by_rodrigues(u: Vector, r: float, p: Vector) -> Derivation:
    """Rotate a point with the matrix from Rodrigues' rotation formula.

    Args:
        u: The axis's unit direction.
        r: The right-handed angle, in radians.
        p: The point, measured from the axis's origin.

    Returns:
        The steps, and the turned point.
    """
    cosine, sine = cos_sin(r)
    a, b, c = u
    cross_matrix = ((0.0, -c, b), (c, 0.0, -a), (-b, a, 0.0))
    outer_product = (scale(a, u), scale(b, u), scale(c, u))
    first, second, third = (
        add(add(scale(cosine, i), scale(sine, j)), scale(1 - cosine, k))
        for i, j, k in zip(IDENTITY, cross_matrix, outer_product)
    )
    rotation = (first, second, third)
    parts = Step(
        "Write three matrices, which are tables of nine numbers, from u = (a, b, c). "
        "I changes nothing. J, with the rows (0, -c, b), (c, 0, -a) and (-b, a, 0), points "
        "sideways around the axis. K, with the rows a u, b u and c u, keeps what lies along it.",
        [*matrix("I", IDENTITY), "", *matrix("J", cross_matrix), "", *matrix("K", outer_product)],
    )
    build = Step(
        "Build the matrix Q, entry by entry, as cos(r) I + sin(r) J + (1 - cos(r)) K.",
        [_cosine_and_sine(r), *matrix("Q", rotation)],
    )
    return _with_matrix([parts, build], rotation, p)


def by_basis(u: Vector, r: float, p: Vector) -> Derivation:
    """Rotate a point by a change of basis: take the axis to Z, turn around Z, and go back.

    Args:
        u: The axis's unit direction.
        r: The right-handed angle, in radians.
        p: The point, measured from the axis's origin.

    Returns:
        The steps, and the turned point.
    """
    cosine, sine = cos_sin(r)
    upright = frame(u)
    about_z = ((cosine, -sine, 0.0), (sine, cosine, 0.0), (0.0, 0.0, 1.0))
    rotation = multiply(transpose(upright), multiply(about_z, upright))
    steps = [
        Step(
            "Stand the axis upright. The matrix R, a table of nine numbers, takes u to Z: "
            "its rows are two directions of length 1, at right angles to u and to each other, "
            "and then u itself.",
            matrix("R", upright),
        ),
        Step(
            "Turn around Z, as on a sheet of paper. The matrix M has the rows (cos, -sin, 0), "
            "(sin, cos, 0) and (0, 0, 1).",
            [_cosine_and_sine(r), *matrix("M", about_z)],
        ),
        Step(
            "Build the matrix Q, which stands the axis up, turns, and lays the axis back. "
            "R' is R with its rows written as columns, and undoes R.",
            matrix("Q = R' M R", rotation),
        ),
    ]
    return _with_matrix(steps, rotation, p)


def by_split(u: Vector, r: float, p: Vector) -> Derivation:
    """Rotate a point without a matrix: keep its part along the axis, and turn the rest in a plane.

    Args:
        u: The axis's unit direction.
        r: The right-handed angle, in radians.
        p: The point, measured from the axis's origin.

    Returns:
        The steps, and the turned point.
    """
    cosine, sine = cos_sin(r)
    height = dot(u, p)
    kept = scale(height, u)
    w = subtract(p, kept)
    v = cross(u, w)
    result = add(kept, add(scale(cosine, w), scale(sine, v)))
    steps = [
        Step(
            "Split the point in two. Multiply u and p number by number and add up, to get the "
            "height h. The part h u lies along the axis and stays. The rest, w, turns.",
            [
                f"h = {_products(u, p)} = {number(height, length(p))}",
                f"h u = {vector(kept)}",
                f"w = p - h u = {vector(w)}",
            ],
        ),
        Step(
            "Find v, which is w after a quarter turn. With u = (a, b, c) and w = (x, y, z), "
            "it is (bz - cy, cx - az, ay - bx).",
            [f"v = {vector(v)}"],
        ),
        Step(
            "Rotate the point. It goes round a circle, on which w and v are two spokes.",
            [_cosine_and_sine(r), f"h u + cos(r) w + sin(r) v = {vector(result)}"],
        ),
    ]
    return Derivation(steps, result)


METHODS: dict[str, Callable[[Vector, float, Vector], Derivation]] = {
    "QUATERNION": by_quaternion,
    "RODRIGUES": by_rodrigues,
    "BASIS": by_basis,
    "SPLIT": by_split,
}


def _with_matrix(steps: list[Step], rotation: Matrix, p: Vector) -> Derivation:
    """Finish the steps that built a rotation matrix with one that multiplies it with `p`."""
    result = transform(rotation, p)
    rotate = Step(
        "Rotate the point. Multiply each row of Q with p, number by number, and add up.",
        [
            f"{name} = {_products(row, p)} = {number(value, length(p))}"
            for name, row, value in zip("xyz", rotation, result)
        ],
    )
    return Derivation([*steps, rotate], result)


def _products(factors: Vector, p: Vector) -> str:
    """Write out the dot product of `factors` and `p`, term by term."""
    return " + ".join(f"({number(a)})({number(b, length(p))})" for a, b in zip(factors, p))


def _cosine_and_sine(r: float) -> str:
    """Write out the cosine and the sine of an angle in radians."""
    cosine, sine = cos_sin(r)
    return f"cos({degrees(r)}) = {number(cosine)}, sin({degrees(r)}) = {number(sine)}"
