"""Stopping short of a touch, so that a gap is left."""

from ..arrays import Floats, lengths
from .triangles import distance_to_nearest, rotate_z

_BRACKET_GROWTH = 1.5  # Modest, so that a step seldom skips a range of angles that is clear.
_ANGLE_PRECISION = 1e-7  # Radians: about what a single-precision angle can hold.


def angle_with_gap(moving: Floats, fixed: Floats, point: Floats, angle: float, gap: float) -> float:
    """Return the angle before a touch at which each side's touching point is `gap` from the other.

    It is found by bracketing and bisection, and is zero if they are nearer from the start.

    Args:
        moving, fixed: (m, 3, 3) and (n, 3, 3) triangles around the touch, before the turn.
        point: (3,) where they touch.
        angle: The angle at which they touch, in radians.
        gap: The distance to leave.
    """

    def is_clear(retreat: float) -> bool:
        moving_point = rotate_z(point, -retreat)
        # The fixed point is turned into the moving part's frame, which spares turning triangles.
        fixed_point = rotate_z(point, retreat - angle)
        to_fixed = distance_to_nearest(moving_point, fixed)
        to_moving = distance_to_nearest(fixed_point, moving)
        return min(to_fixed, to_moving) >= gap

    low = 0.0
    high = min(angle, gap / float(lengths(point[:2])))  # Enough if the touch is head-on.
    while not is_clear(high):
        if high == angle:
            return 0.0
        low = high
        high = min(angle, _BRACKET_GROWTH * high)

    while high - low > _ANGLE_PRECISION:
        middle = (low + high) / 2
        if is_clear(middle):
            high = middle
        else:
            low = middle
    return angle - high
