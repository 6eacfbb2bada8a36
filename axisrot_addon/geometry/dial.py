"""How far a pointer's move turns something around an axis."""

import math

import numpy as np

from ..core import Axis
from ..core.vectors import frame
from .arrays import Floats, as_float64, lengths, normalize
from .view import View

# Below this cosine between the axis and the line of sight, a circle looks too flat to follow.
_EDGE_ON = 0.3
# Pixels around the pivot, where a tiny move would be a wild turn. A drag starts right there, and
# the hand does not leave in a straight line.
DEAD_ZONE, FIRST_DEAD_ZONE = 16, 40
_PIXELS_PER_RADIAN = 120


def swept_angle(
    view: View,
    axis: Axis,
    spoke: Floats,
    start: Floats,
    end: Floats,
    scale: float = 1.0,
    dead_zone: float = DEAD_ZONE,
) -> float:
    """The right-handed angle of a move between two pixels, to be summed over many moves.

    The pointer circles the axis's origin. If the axis lies in the screen's plane it pushes
    across the axis instead, so that whatever lies toward `spoke` goes its way. `scale` is the
    interface's.
    """
    pivot, direction = as_float64(axis.origin), as_float64(axis.direction)
    if view.in_front(pivot) <= 0:
        return float(end[0] - start[0]) / (_PIXELS_PER_RADIAN * scale)
    center, step = view.pixels(pivot), view.pixel_size(pivot) / 100
    _, sight = view.ray(center)

    if abs(sight @ direction) < _EDGE_ON:
        side = sight if spoke @ sight > _EDGE_ON else -sight
        push = normalize(view.pixels(pivot + step * np.cross(direction, side)) - center)
        return float((end - start) @ push) / (_PIXELS_PER_RADIAN * scale)

    offsets = np.array([start, end]) - center
    if lengths(offsets).min() < dead_zone * scale:
        return 0.0
    spokes_seen = view.pixels(pivot + step * as_float64(frame(axis.direction)[:2])) - center
    (a, c), (b, d) = np.linalg.solve(spokes_seen.T, offsets.T)
    return math.atan2(a * d - b * c, a * c + b * d)


def radial_direction(axis: Axis, point: Floats) -> Floats:
    """The unit vector from the axis toward a point, or any if the point is on the axis."""
    offset = as_float64(axis.offset(point))
    on_axis = lengths(offset) <= 1e-6 * lengths(point - axis.origin)
    return as_float64(frame(axis.direction)[0]) if on_axis else normalize(offset)


def recenter_axis(axis: Axis, point: Floats) -> Axis:
    """The same line, with its origin moved to where it passes a point."""
    return Axis(axis.direction, point - axis.offset(point))
