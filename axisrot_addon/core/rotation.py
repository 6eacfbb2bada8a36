"""A turn by an angle around an axis."""

import math
from collections.abc import Iterable

from . import quaternions
from .axis import Axis
from .checks import AxisRotateError, finite_number, finite_vector, instance_of, one_of
from .motion import Motion
from .vectors import Vector, add, cross, dot, length, scale, subtract, transform

HANDS = {"RIGHT": 1, "LEFT": -1}  # The sign that makes each hand's angle right-handed.

# A smaller slide is the rounding of a single-precision matrix. It is relative to the length of the
# matrix's translation, or to 1 if that is shorter.
_SLIDE_TOLERANCE = 1e-5
# Below this sine of half the angle, a motion is a pure translation. Dividing by the sine, to find
# the axis, would come near the largest float.
_MIN_HALF_SINE = 1e-300


class Rotation(Motion):
    """A turn by an angle around an axis. It keeps both as they were given: 450° stays 450°.

    It cannot be changed once it is made. It is a `Motion`, so it has matrices, and `second @ first`
    gives the `Motion` of one rotation after another.

    Args:
        axis: The line to turn around, in world space.
        angle: The angle, in radians.
        hand: "RIGHT" or "LEFT". Seen from the axis's tip, a positive angle turns
            counterclockwise by the right hand, and clockwise by the left.

    Raises:
        AxisRotateError: `axis` is no `Axis`, the angle is not finite, or the hand is unknown.

    Example:
        >>> Rotation(Axis((0, 0, 1)), math.pi / 2, hand="LEFT").apply((1, 0, 0))
        (0.0, -1.0, 0.0)
    """

    __slots__ = ("_angle", "_axis", "_hand")

    def __init__(self, axis: Axis, angle: float, hand: str = "RIGHT") -> None:
        check_axis(axis)
        self._axis = axis
        self._angle = finite_number(angle, "angle")
        self._hand = one_of(hand, "hand", HANDS)
        super().__init__(quaternions.from_axis_angle(axis.direction, self.signed_angle))
        self._translation = subtract(axis.origin, transform(self._matrix, axis.origin))

    @staticmethod
    def from_degrees(axis: Axis, angle: float, hand: str = "RIGHT") -> "Rotation":
        """Make a rotation from an angle in degrees.

        Args:
            axis: The line to turn around, in world space.
            angle: The angle, in degrees.
            hand: "RIGHT" or "LEFT". Seen from the axis's tip, a positive angle turns
                counterclockwise by the right hand, and clockwise by the left.

        Returns:
            The new rotation, whose `angle` is in radians.

        Raises:
            AxisRotateError: `axis` is no `Axis`, the angle is not finite, or the hand is unknown.

        Example:
            >>> Rotation.from_degrees(Axis((0, 0, 1), (1, 0, 0)), 90).apply((2, 0, 0))
            (1.0, 1.0, 0.0)
        """
        return Rotation(axis, math.radians(finite_number(angle, "angle")), hand)

    @staticmethod
    def from_matrix(matrix: Iterable[Iterable[float]]) -> "Rotation":
        """Find the axis and the angle of a rotation matrix.

        Args:
            matrix: 3 rows of 3 numbers or 4 rows of 4, such as a `mathutils.Matrix`. It acts on
                column vectors, so the translation is in the last column.

        Returns:
            A right-handed rotation by 0 to π radians.

        Raises:
            AxisRotateError: The matrix has another shape, or it scales, shears, mirrors or
                projects, or it also slides along its axis. For a slide, use `from_motion`.

        Example:
            >>> turn = Rotation.from_matrix([(0, -1, 0), (1, 0, 0), (0, 0, 1)])
            >>> turn.axis.direction, round(math.degrees(turn.angle))
            ((0.0, 0.0, 1.0), 90)
        """
        motion = Motion.from_matrix(matrix)
        turn, slide = Rotation.from_motion(motion)
        if abs(slide) > _SLIDE_TOLERANCE * max(1.0, length(motion.translation)):
            raise AxisRotateError(
                f"The matrix also slides by {slide:g}, so it is no pure rotation. "
                "Use Rotation.from_motion(Motion.from_matrix(matrix))"
            )
        return turn

    @staticmethod
    def from_motion(motion: Motion) -> tuple["Rotation", float]:
        """Split any rigid motion into a rotation and a slide along its axis (Chasles' theorem).

        Args:
            motion: The motion, such as the product `second @ first` of two rotations.

        Returns:
            A right-handed rotation by 0 to π radians, and the signed distance to slide along its
            axis. A pure translation gives an angle of 0, around an axis along the translation.

        Raises:
            AxisRotateError: `motion` is no `Motion`.

        Example:
            >>> Rotation.from_motion(Motion((0, 0, 0, 1), (4, 0, 3)))
            (Rotation(Axis((0.0, 0.0, 1.0), (2.0, 0.0, 0.0)), 3.141592653589793, hand='RIGHT'), 3.0)
        """
        instance_of(motion, Motion, "motion", "second @ first")
        w, x, y, z = motion.quaternion
        shift = motion.translation
        half_sine = math.hypot(x, y, z)
        if half_sine < _MIN_HALF_SINE:
            axis = Axis(shift if any(shift) else (0, 0, 1))
            return Rotation(axis, 0.0), length(shift)
        # q and -q are the same rotation. The one with w >= 0 turns by at most 180°.
        direction = Axis((x, y, z) if w >= 0 else (-x, -y, -z)).direction
        slide = dot(shift, direction)
        # The world's origin travels this chord of a circle, whose center is on the axis.
        chord = subtract(shift, scale(slide, direction))
        half_cotangent = abs(w) / half_sine
        across_chord = scale(half_cotangent, cross(direction, chord))
        center = scale(0.5, add(chord, across_chord))
        angle = 2 * math.atan2(half_sine, abs(w))
        return Rotation(Axis(direction, center), angle), slide

    @property
    def axis(self) -> Axis:
        """The line that it turns around, in world space."""
        return self._axis

    @property
    def angle(self) -> float:
        """The angle in radians as it was given, by this rotation's own hand."""
        return self._angle

    @property
    def hand(self) -> str:
        """The hand that the angle is measured by: "RIGHT" or "LEFT"."""
        return self._hand

    @property
    def signed_angle(self) -> float:
        """The angle in radians by the right hand: `angle`, or its negative for the left hand."""
        return HANDS[self._hand] * self._angle

    def apply(self, point: Iterable[float]) -> Vector:
        """Turn a point around the axis.

        Args:
            point: A point (x, y, z), in world space.

        Returns:
            Where it goes, as (x, y, z).

        Raises:
            AxisRotateError: The point is not three finite numbers.
        """
        # Measuring from the axis keeps the result precise far from the world's origin.
        relative = subtract(finite_vector(point, "point"), self._axis.origin)
        return add(self._axis.origin, transform(self._matrix, relative))

    def inverse(self) -> "Rotation":
        """Return the rotation that undoes this one, with the same axis and hand."""
        return Rotation(self._axis, -self._angle, self._hand)

    def __repr__(self) -> str:
        return f"Rotation({self._axis!r}, {self._angle!r}, hand={self._hand!r})"


def check_axis(axis: object) -> None:
    """Check that an argument is an `Axis`.

    Args:
        axis: What the caller gave.

    Raises:
        AxisRotateError: It is something else.
    """
    instance_of(axis, Axis, "axis", "Axis((0, 0, 1))")


def check_rotation(turn: object) -> None:
    """Check that an argument is a `Rotation`.

    Args:
        turn: What the caller gave.

    Raises:
        AxisRotateError: It is something else.
    """
    instance_of(turn, Rotation, "rotation", "Rotation.from_degrees(axis, 90)")
