"""A rigid motion: what any sequence of rotations adds up to."""

import math
from collections.abc import Iterable

from . import quaternions
from .checks import AxisRotateError, finite_number, finite_vector
from .quaternions import Quaternion
from .vectors import (
    IDENTITY,
    ZERO,
    Matrix,
    Vector,
    add,
    cross,
    dot,
    multiply,
    scale,
    transform,
    transpose,
)

Row4 = tuple[float, float, float, float]

# Loose enough for Blender's single-precision matrices.
_RIGID_TOLERANCE = 1e-5


class Motion:
    """A rotation about the world's origin, then a translation.

    `second @ first` is the motion that does `first` and then `second`.

    >>> Motion((0, 0, 0, 1), (5, 0, 0)).apply((1, 0, 0))
    (4.0, 0.0, 0.0)
    """

    __slots__ = ("_matrix", "_quaternion", "_translation")

    def __init__(
        self, quaternion: Iterable[float] = (1, 0, 0, 0), translation: Iterable[float] = ZERO
    ) -> None:
        self._quaternion = _unit_quaternion(quaternion)
        self._translation = finite_vector(translation, "translation")
        self._matrix = quaternions.to_matrix(self._quaternion)

    @staticmethod
    def from_matrix(matrix: Iterable[Iterable[float]]) -> "Motion":
        """The motion of a 3 by 3 or 4 by 4 matrix. Refuses a reflection or a stretch."""
        linear, translation = _split(matrix)
        squared = multiply(linear, transpose(linear))
        if not all(math.dist(a, b) <= _RIGID_TOLERANCE for a, b in zip(squared, IDENTITY)):
            raise AxisRotateError(
                "The matrix stretches or shears, so it is no rotation. Remove its scale"
            )
        if dot(linear[0], cross(linear[1], linear[2])) < 0:
            raise AxisRotateError(
                "The matrix is a reflection, so it is no rotation. Remove its negative scale"
            )
        return Motion(quaternions.from_matrix(linear), translation)

    @property
    def quaternion(self) -> Quaternion:
        """The turning part, as (w, x, y, z)."""
        return self._quaternion

    @property
    def matrix(self) -> Matrix:
        """The turning part, as three rows."""
        return self._matrix

    @property
    def translation(self) -> Vector:
        """Where the world's origin goes."""
        return self._translation

    @property
    def matrix4(self) -> tuple[Row4, Row4, Row4, Row4]:
        """The whole motion, as four rows."""
        (first, second, third), (x, y, z) = self._matrix, self._translation
        return (*first, x), (*second, y), (*third, z), (0.0, 0.0, 0.0, 1.0)

    def apply(self, point: Iterable[float]) -> Vector:
        """Where a point goes."""
        return add(transform(self._matrix, finite_vector(point, "point")), self._translation)

    def inverse(self) -> "Motion":
        """The motion that undoes this one."""
        w, x, y, z = self._quaternion
        back = transform(transpose(self._matrix), self._translation)
        return Motion((w, -x, -y, -z), scale(-1, back))

    def __matmul__(self, first: "Motion") -> "Motion":
        if not isinstance(first, Motion):
            return NotImplemented
        product = quaternions.multiply(self._quaternion, first._quaternion)
        return Motion(product, self.apply(first._translation))

    def __repr__(self) -> str:
        return f"Motion({self._quaternion}, {self._translation})"


def _unit_quaternion(value: Iterable[float]) -> Quaternion:
    refusal = "The quaternion is {!r}. Give four finite numbers (w, x, y, z), not all zero"
    try:
        w, x, y, z = (finite_number(component, "quaternion") for component in value)
        return quaternions.normalized((w, x, y, z))
    except (TypeError, ValueError, ZeroDivisionError):
        raise AxisRotateError(refusal.format(value)) from None


def _split(matrix: Iterable[Iterable[float]]) -> tuple[Matrix, Vector]:
    """The linear part and the translation of a 3 by 3 or 4 by 4 matrix."""
    try:
        rows = [[finite_number(entry, "matrix entry") for entry in row] for row in matrix]
    except TypeError:
        rows = []
    if [len(row) for row in rows] not in ([3] * 3, [4] * 4):
        raise AxisRotateError(f"The matrix is {matrix!r}. Give 3 rows of 3 numbers, or 4 of 4")
    if len(rows) == 4 and math.dist(rows[3], (0, 0, 0, 1)) > _RIGID_TOLERANCE:
        raise AxisRotateError(
            f"The matrix's last row is {rows[3]}, not [0, 0, 0, 1]. Give rows, not columns"
        )
    first, second, third = ((row[0], row[1], row[2]) for row in rows[:3])
    translation = (rows[0][3], rows[1][3], rows[2][3]) if len(rows) == 4 else ZERO
    return (first, second, third), translation
