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

# How far a matrix's rows may be from those of a rigid motion. Blender's matrices are single
# precision, and must pass.
_RIGID_TOLERANCE = 1e-5


class Motion:
    """A rigid motion: a rotation about the world's origin, then a translation.

    `second @ first` is the motion that does `first` and then `second`. A motion cannot be changed
    once it is made. To get its axis and angle, use `Rotation.from_motion`.

    Args:
        quaternion: The rotation, as (w, x, y, z) of any length but zero.
        translation: The vector (x, y, z) to move by afterward, in world space.

    Raises:
        AxisRotateError: The quaternion is zero, or the numbers are too few, too many or not finite.

    Example:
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
        """Make the motion that a matrix describes.

        Args:
            matrix: 3 rows of 3 numbers or 4 rows of 4, such as a `mathutils.Matrix`. It acts on
                column vectors, so the translation is in the last column.

        Returns:
            The new motion.

        Raises:
            AxisRotateError: The matrix has another shape, or scales, shears, mirrors or projects.
        """
        linear, translation = _split(matrix)
        # A matrix keeps lengths and angles if, times its transpose, it is the identity.
        gram = multiply(linear, transpose(linear))
        if not all(math.dist(a, b) <= _RIGID_TOLERANCE for a, b in zip(gram, IDENTITY)):
            raise AxisRotateError(
                "The matrix stretches or shears, so it is no rotation. Remove its scale"
            )
        determinant = dot(linear[0], cross(linear[1], linear[2]))
        if determinant < 0:
            raise AxisRotateError(
                "The matrix is a reflection, so it is no rotation. Remove its negative scale"
            )
        return Motion(quaternions.from_matrix(linear), translation)

    @property
    def quaternion(self) -> Quaternion:
        """The rotation alone, as a unit quaternion (w, x, y, z)."""
        return self._quaternion

    @property
    def matrix(self) -> Matrix:
        """The rotation alone, as 3 rows of 3 numbers that act on column vectors."""
        return self._matrix

    @property
    def translation(self) -> Vector:
        """The point (x, y, z) that the world's origin goes to."""
        return self._translation

    @property
    def matrix4(self) -> tuple[Row4, Row4, Row4, Row4]:
        """The whole motion, as 4 rows of 4 numbers, which `mathutils.Matrix` takes."""
        first, second, third = self._matrix
        x, y, z = self._translation
        return (*first, x), (*second, y), (*third, z), (0.0, 0.0, 0.0, 1.0)

    def apply(self, point: Iterable[float]) -> Vector:
        """Move a point.

        Args:
            point: A point (x, y, z), in world space.

        Returns:
            Where it goes, as (x, y, z).

        Raises:
            AxisRotateError: The point is not three finite numbers.
        """
        return add(transform(self._matrix, finite_vector(point, "point")), self._translation)

    def inverse(self) -> "Motion":
        """Return the motion that undoes this one."""
        w, x, y, z = self._quaternion
        back = transform(transpose(self._matrix), self._translation)
        return Motion((w, -x, -y, -z), scale(-1, back))

    def __matmul__(self, first: "Motion") -> "Motion":
        """Return the motion that does `first`, and then this one."""
        if not isinstance(first, Motion):
            return NotImplemented
        product = quaternions.multiply(self._quaternion, first._quaternion)
        return Motion(product, self.apply(first._translation))

    def __repr__(self) -> str:
        return f"Motion({self._quaternion}, {self._translation})"


def _unit_quaternion(value: Iterable[float]) -> Quaternion:
    """Check that `value` is four finite numbers, not all zero, and return them normalized."""
    refusal = "The quaternion is {!r}. Give four finite numbers (w, x, y, z), not all zero"
    try:
        w, x, y, z = (finite_number(component, "quaternion") for component in value)
        return quaternions.normalized((w, x, y, z))
    except (TypeError, ValueError, ZeroDivisionError):
        raise AxisRotateError(refusal.format(value)) from None


def _split(matrix: Iterable[Iterable[float]]) -> tuple[Matrix, Vector]:
    """Check a 3 by 3 or 4 by 4 matrix, and return its linear part and its translation."""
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
