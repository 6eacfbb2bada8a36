"""How far a move of the pointer turns something around an axis."""

import math

import numpy as np

from ..core import Axis
from .arrays import Floats, as_float64, lengths, normalize, orthonormal_basis
from .tolerances import PARALLEL
from .view import View

# Below this cosine between the axis and the line of sight, a circle looks too flat to follow.
_EDGE_ON_COSINE = 0.3

# Pixels around the pivot in which a move is ignored, because a tiny one would be a wild turn.
DEAD_ZONE = 16

# The same at the start of a drag, which begins at the pivot and does not leave in a straight line.
FIRST_DEAD_ZONE = 40

# The gearing where the pointer pushes in a straight line, with no circle to follow.
_PIXELS_PER_RADIAN = 120

# A direction is projected as a step of this part of a pixel, which perspective cannot distort.
_STEPS_PER_PIXEL = 100


def swept_angle(
    view: View,
    axis: Axis,
    spoke: Floats,
    start: Floats,
    end: Floats,
    scale: float = 1.0,
    dead_zone: float = DEAD_ZONE,
) -> float:
    """Return the right-handed angle of one move of the pointer, in radians.

    Sum it over many moves to count whole turns. The pointer circles the axis's origin, the
    pivot. If the circle is seen edge-on, the pointer pushes across the axis instead, as on a
    thumbwheel. If the pivot is behind the viewer, only horizontal movement counts.

    Args:
        view: The viewport's projection.
        axis: The axis, in world space.
        spoke: (3,) unit vector from the axis toward the part, which should follow a push.
        start, end: (2,) positions of the pointer before and after the move, in pixels.
        scale: The interface's scale, which multiplies all distances in pixels.
        dead_zone: The radius around the pivot in which circling is ignored, in pixels.
    """
    pivot = as_float64(axis.origin)
    direction = as_float64(axis.direction)
    pixels_per_radian = _PIXELS_PER_RADIAN * scale
    if view.depths(pivot) <= 0:
        return float(end[0] - start[0]) / pixels_per_radian

    pivot_pixel = view.pixels(pivot)
    step = view.pixel_size(pivot) / _STEPS_PER_PIXEL
    _, line_of_sight = view.ray(pivot_pixel)

    if abs(line_of_sight @ direction) < _EDGE_ON_COSINE:
        # Push the near side of the wheel, unless the part is clearly on the far side.
        is_part_behind = spoke @ line_of_sight > _EDGE_ON_COSINE
        pushed_side = line_of_sight if is_part_behind else -line_of_sight
        tangent = np.cross(direction, pushed_side)
        screen_tangent = normalize(view.pixels(pivot + step * tangent) - pivot_pixel)
        return float((end - start) @ screen_tangent) / pixels_per_radian

    offsets = np.array([start, end]) - pivot_pixel
    if lengths(offsets).min() < dead_zone * scale:
        return 0.0

    # Undo the foreshortening: express both offsets in a basis of the circle's own plane.
    plane_basis = orthonormal_basis(direction)[:2]
    screen_basis = view.pixels(pivot + step * plane_basis) - pivot_pixel
    (start_x, end_x), (start_y, end_y) = np.linalg.solve(screen_basis.T, offsets.T)
    cross = start_x * end_y - start_y * end_x
    dot = start_x * end_x + start_y * end_y
    return math.atan2(cross, dot)


def radial_direction(axis: Axis, point: Floats) -> Floats:
    """Return the (3,) unit vector that points straight from the axis toward a (3,) point.

    For a point on the axis, it is an arbitrary perpendicular.
    """
    offset = as_float64(axis.offset(point))
    if lengths(offset) <= PARALLEL * lengths(point - axis.origin):
        return as_float64(orthonormal_basis(axis.direction)[0])
    return normalize(offset)


def recenter_axis(axis: Axis, point: Floats) -> Axis:
    """Return the same line, with its origin where it comes nearest to a (3,) point."""
    return Axis(axis.direction, point - axis.offset(point))


def dial_limits(angle_range: tuple[float, float], sign: int) -> tuple[float, float] | None:
    """Return the lowest and highest angle by a hand, or None if the dial turns freely.

    Args:
        angle_range: The lowest and highest right-handed angle, in radians. They may be infinite.
        sign: 1 for the right hand, and -1 for the left.
    """
    lowest, highest = sorted(sign * angle for angle in angle_range)
    if math.isinf(highest):
        return None
    return lowest + 0.0, highest + 0.0  # Adding zero clears a -0.0.


def clamp(angle: float, limits: tuple[float, float] | None) -> float:
    return angle if limits is None else min(max(angle, limits[0]), limits[1])
