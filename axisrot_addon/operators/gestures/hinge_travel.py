"""A hinge's angle and limits, in terms of the turn that a gesture makes from where it stands."""

import numpy as np

from ...core import Axis, Rotation
from ...core.rotation import HANDS
from ...scene.access.hinges import HingeRef, Limits


class HingeTravel:
    """A hinge as it stands before a turn. Angles are in radians.

    A turn counts from there, by either hand and around the axis or its flip. The hinge's own
    angle counts from its rest pose, by the right hand.
    """

    def __init__(self, hinge: HingeRef) -> None:
        self.axis = hinge.read_axis()
        self._start = hinge.read_angle()
        self._limits = hinge.read_limits()

    def is_flipped(self, axis: Axis) -> bool:
        """Return whether an axis along the hinge points against the hinge's own."""
        return bool(np.dot(axis.direction, self.axis.direction) < 0)

    def limits(self, axis: Axis, hand: str) -> Limits | None:
        """Return the lowest and the highest angle of a turn, if the hinge has limits."""
        if self._limits is None:
            return None
        sign = self._sign(axis, hand)
        low, high = sorted(sign * (limit - self._start) for limit in self._limits)
        return low + 0.0, high + 0.0  # Adding zero clears a -0.0.

    def angle_after(self, turn: Rotation) -> float:
        """Return the hinge's own angle after a turn within `limits`."""
        return self._start + self._sign(turn.axis, turn.hand) * turn.angle

    def _sign(self, axis: Axis, hand: str) -> int:
        return -HANDS[hand] if self.is_flipped(axis) else HANDS[hand]


def clamp(angle: float, limits: Limits | None) -> float:
    return angle if limits is None else min(max(angle, limits[0]), limits[1])
