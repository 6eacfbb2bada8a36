"""Stopping short of a touch."""

from ..arrays import Floats, lengths
from .triangles import distance, turned


def backed_off(moving: Floats, fixed: Floats, point: Floats, angle: float, gap: float) -> float:
    """The angle before a touch at which each side's touching point is `gap` from the other side.

    It is zero if they are nearer than that from the start.
    """

    def is_clear(back: float) -> bool:
        moving_point, fixed_point = turned(point, -back), turned(point, back - angle)
        return min(distance(moving_point, fixed), distance(fixed_point, moving)) >= gap

    low, high = 0.0, min(angle, gap / float(lengths(point[:2])))
    while not is_clear(high):
        if high == angle:
            return 0.0
        low, high = high, min(angle, 1.5 * high)
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (low, middle) if is_clear(middle) else (middle, high)
    return angle - high
