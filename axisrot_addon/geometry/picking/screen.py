"""Boxes, segments and triangles as a view shows them.

Screen bounds are (n, 5) arrays: a rectangle in pixels (left, bottom, right, top), and then the
least depth, as `View.in_front` measures it.
"""

import itertools

import numpy as np

from ..arrays import Floats, Ints, cross_rows, dot_rows, matvec
from ..view import View

DEPTH = 4  # The column of screen bounds that follows the rectangle.

_BOX_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))  # 0 is low, 1 is high.
_EVERYWHERE = (-np.inf, -np.inf, np.inf, np.inf)
_NOWHERE = np.inf

_BARYCENTRIC_MARGIN = 1e-9  # Keeps a ray from slipping between two triangles by rounding.
_MIN_SQUARED_LENGTH = 1e-12  # Stands in for zero as a divisor, for a segment seen end-on.
_END_MARGIN = 2  # Pixels. Keeps a hidden edge from showing at an end that is seen.


def box_bounds(view: View, boxes: Floats, matrices: Floats) -> Floats:
    """Return the screen bounds of (n, 2, 3) local boxes, under (4, 4) or (n, 4, 4) matrices."""
    corners = np.ones((8, len(boxes), 4))
    corners[..., :3] = boxes[:, _BOX_CORNERS, np.arange(3)].swapaxes(0, 1)
    return corner_bounds(view, matvec(view.matrix @ matrices, corners))


def corner_bounds(view: View, clip: Floats) -> Floats:
    """Return the screen bounds of n shapes, from their (corners, n, 4) clip-space coordinates."""
    pixels = view.clip_to_pixels(clip)
    depths = clip[..., 2] + clip[..., 3]
    bounds = np.column_stack([pixels.min(axis=0), pixels.max(axis=0), depths.min(axis=0)])

    # What reaches behind the viewer has no bounded picture. Unless it is wholly behind, or
    # wholly off to one side, it may be anywhere.
    unbounded = np.flatnonzero(bounds[:, DEPTH] <= 0)
    xy = clip[:, unbounded, :2]
    w = clip[:, unbounded, 3:]
    is_aside = np.any((xy > w).all(axis=0) | (xy < -w).all(axis=0), axis=1)
    is_behind = (depths[:, unbounded] <= 0).all(axis=0)
    bounds[unbounded, :DEPTH] = _EVERYWHERE
    bounds[unbounded[is_aside | is_behind], :DEPTH] = _NOWHERE
    return bounds


def bounds_near(bounds: Floats, pixel: Floats, radius: float) -> tuple[Ints, Floats]:
    """Return the rows of the screen bounds within `radius` pixels, and their distances.

    The nearest come first, and of those the frontmost. A distance is the larger of x's and y's.
    """
    x, y = pixel
    left, bottom, right, top, depths = bounds.T
    horizontal = np.maximum(left - x, x - right)
    vertical = np.maximum(bottom - y, y - top)
    distances = np.maximum(horizontal, vertical).clip(0)
    near = np.flatnonzero(distances <= radius)
    near = near[np.lexsort((np.abs(depths[near]), distances[near]))]
    return near, distances[near]


def ray_distances(start: Floats, direction: Floats, triangles: Floats) -> Floats:
    """Return how far along a ray each triangle is, or infinity for a miss (Möller-Trumbore).

    Args:
        start, direction: (3,) for one ray, or (n, 3) for a ray to each triangle.
        triangles: (n, 3, 3) corners.
    """
    a, b, c = triangles.swapaxes(0, 1)
    ab = b - a
    ac = c - a
    offset = start - a
    normals = cross_rows(ab, ac)
    moment = cross_rows(offset, direction)
    with np.errstate(divide="ignore", invalid="ignore"):  # A parallel ray fails the tests below.
        inverse_determinant = -1 / dot_rows(normals, direction)
        u = dot_rows(ac, moment) * inverse_determinant
        v = -dot_rows(ab, moment) * inverse_determinant
        distances = dot_rows(offset, normals) * inverse_determinant
        is_hit = np.minimum(u, v) >= -_BARYCENTRIC_MARGIN
        is_hit &= u + v <= 1 + _BARYCENTRIC_MARGIN
        is_hit &= distances > 0
    return np.where(is_hit, distances, np.inf)


def nearest_on_segments(view: View, segments: Floats, pixel: Floats) -> Floats:
    """Return the (n, 3) points of (n, 2, 3) segments that are seen nearest to a pixel.

    The segments must be in front of the viewer. Of one that is seen end-on, it is the near end.
    """
    clip = view.to_clip_space(segments)
    start, end = view.clip_to_pixels(clip).swapaxes(0, 1)
    squared_lengths = np.maximum(dot_rows(end - start, end - start), _MIN_SQUARED_LENGTH)
    margins = np.minimum(0.5, _END_MARGIN / np.sqrt(squared_lengths))
    on_screen = dot_rows(pixel - start, end - start) / squared_lengths
    on_screen = np.clip(on_screen, margins, 1 - margins)

    # Perspective-correct interpolation takes a fraction on the screen to one in the world.
    start_w, end_w = clip[..., 3].T
    fractions = on_screen * start_w / (on_screen * start_w + (1 - on_screen) * end_w)

    depths = view.depths(segments)
    is_end_on = squared_lengths < 1
    fractions = np.where(is_end_on, depths[:, 1] < depths[:, 0], fractions)
    points: Floats = segments[:, 0] + fractions[:, None] * (segments[:, 1] - segments[:, 0])
    return points
