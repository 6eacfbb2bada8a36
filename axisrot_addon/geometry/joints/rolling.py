"""The ratio at which two wheels or gears roll on each other."""

import math

import numpy as np

from ...core import Axis
from ..arrays import Floats, as_float64, lengths, normalize

_MAX_TILT = math.sin(math.radians(1))  # Axles that were placed by eye still count as parallel.
_MIN_ROUNDNESS = 0.9  # The narrowest reach over the widest. An octagon has 0.92, a hexagon 0.87.
_DIRECTIONS = 60  # In which the reach is measured, 6° apart.


def rolling_ratio(
    leader_axis: Axis, leader_points: Floats, follower_axis: Axis, follower_points: Floats
) -> float | None:
    """Return how far one wheel turns for each turn of another, as they roll on each other.

    Wheels that overlap are taken for gears, whose pitch circles touch halfway down the overlap.

    Args:
        leader_points, follower_points: (n, 3) vertices of each wheel.

    Returns:
        The ratio, with the sign that suits the directions of the axes. None unless both parts are
        round, and lie side by side on parallel axes.
    """
    if lengths(np.cross(leader_axis.direction, follower_axis.direction)) > _MAX_TILT:
        return None
    leader_radius = _outer_radius(leader_axis, leader_points)
    follower_radius = _outer_radius(follower_axis, follower_points)
    if leader_radius is None or follower_radius is None:
        return None
    distance = math.hypot(*leader_axis.offset(follower_axis.origin))
    if distance <= max(leader_radius, follower_radius):
        return None
    addendum = max(leader_radius + follower_radius - distance, 0) / 2
    ratio = (leader_radius - addendum) / (follower_radius - addendum)
    return -math.copysign(ratio, np.dot(leader_axis.direction, follower_axis.direction))


def _outer_radius(axis: Axis, points: Floats) -> float | None:
    """Return how far (n, 3) points reach from an axis, or None if their convex hull isn't round."""
    direction = as_float64(axis.direction)
    offsets = points - axis.origin
    offsets -= np.outer(offsets @ direction, direction)
    radii = lengths(offsets)
    if not radii.any():
        return None
    radius = float(radii.max())
    across = normalize(offsets[radii.argmax()])
    along = np.cross(direction, across)
    for angle in np.linspace(0, math.tau, _DIRECTIONS, endpoint=False):
        reach = offsets @ (math.cos(angle) * across + math.sin(angle) * along)
        if reach.max() < _MIN_ROUNDNESS * radius:
            return None
    return radius
