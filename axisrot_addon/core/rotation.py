"""A turn by an angle around an axis."""

import math
from collections.abc import Iterable

from . import quaternions
from .axis import Axis
from .checks import AxisRotateError, finite_number, finite_vector, instance_of, one_of
from .motion import Motion
from .vectors import Vector, add, cross, dot, length, scale, subtract, transform

HANDS = {"RIGHT": 1, "LEFT": -1}


class Rotation(Motion):
    """The turn by `angle` radians around `axis`. It keeps both: 450° stays 450°.

    Seen from the axis's tip, a positive angle turns counterclockwise by the right hand,
    and clockwise by the left.

    >>> Rotation.from_degrees(Axis((0, 0, 1)), 90, hand="LEFT").apply((1, 0, 0))
    (0.0, -1.0, 0.0)
    """

    __slots__ = ("_angle", "_axis", "_hand")

    def __init__(self, axis: Axis, angle: float, hand: str = "RIGHT") -> None:
        check_axis(axis)
        self._axis = axis
        self._angle = finite_number(angle, "angle")
        self._hand = one_of(hand, "hand", HANDS)
        super().__init__(quaternions.from_turn(axis.direction, self.signed_angle))
        self._translation = subtract(axis.origin, transform(self._matrix, axis.origin))

    @staticmethod
    def from_degrees(axis: Axis, angle: float, hand: str = "RIGHT") -> "Rotation":
        return Rotation(axis, math.radians(finite_number(angle, "angle")), hand)

    @staticmethod
    def from_matrix(matrix: Iterable[Iterable[float]]) -> "Rotation":
        """The axis and the angle, from 0° to 180°, of a 3 by 3 or 4 by 4 matrix.

        Refuses a reflection, a stretch, and a motion that also slides along its axis.
        """
        motion = Motion.from_matrix(matrix)
        turn, slide = Rotation.from_motion(motion)
        if abs(slide) > 1e-5 * max(1.0, length(motion.translation)):
            raise AxisRotateError(
                f"The matrix also slides by {slide:g}, so it is no pure rotation. "
                "Use Rotation.from_motion(Motion.from_matrix(matrix))"
            )
        return turn

    @staticmethod
    def from_motion(motion: Motion) -> tuple["Rotation", float]:
        """Any motion as a turn from 0° to 180°, and a distance to slide along its axis."""
        instance_of(motion, Motion, "motion", "second @ first")
        w, x, y, z = motion.quaternion
        shift, sine = motion.translation, math.hypot(x, y, z)
        if sine < 1e-300:
            return Rotation(Axis(shift if any(shift) else (0, 0, 1)), 0.0), length(shift)
        u = Axis((x, y, z) if w >= 0 else (-x, -y, -z)).direction
        slide = dot(shift, u)
        # The world's origin travels this chord of a circle, whose center is on the axis.
        chord = subtract(shift, scale(slide, u))
        center = scale(0.5, add(chord, scale(abs(w) / sine, cross(u, chord))))
        return Rotation(Axis(u, center), 2 * math.atan2(sine, abs(w))), slide

    @property
    def axis(self) -> Axis:
        return self._axis

    @property
    def angle(self) -> float:
        """The angle as it was given, by this rotation's own hand."""
        return self._angle

    @property
    def hand(self) -> str:
        return self._hand

    @property
    def signed_angle(self) -> float:
        """The angle by the right hand."""
        return HANDS[self._hand] * self._angle

    def apply(self, point: Iterable[float]) -> Vector:
        """Where a point goes. Measuring from the axis keeps this precise far from the origin."""
        relative = subtract(finite_vector(point, "point"), self._axis.origin)
        return add(self._axis.origin, transform(self._matrix, relative))

    def inverse(self) -> "Rotation":
        """The turn back, around the same axis."""
        return Rotation(self._axis, -self._angle, self._hand)

    def __repr__(self) -> str:
        return f"Rotation({self._axis!r}, {self._angle!r}, hand={self._hand!r})"


def check_axis(axis: object) -> None:
    instance_of(axis, Axis, "axis", "Axis((0, 0, 1))")


def check_rotation(turn: object) -> None:
    instance_of(turn, Rotation, "rotation", "Rotation.from_degrees(axis, 90)")
