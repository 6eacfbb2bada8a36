"""Boxes, segments and triangles as a view shows them."""

import itertools

import numpy as np

from ..arrays import Floats, Ints, cross_rows, dot_rows
from ..view import View

_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_ANYWHERE = (-np.inf, -np.inf, np.inf, np.inf)


def box_outlines(view: View, boxes: Floats, matrices: Floats) -> Floats:
    corners = np.ones((8, len(boxes), 4))
    corners[..., :3] = boxes[:, _CORNERS, np.arange(3)].swapaxes(0, 1)
    return outlines(view, np.einsum("...ij,...j->...i", view.matrix @ matrices, corners))


def outlines(view: View, clip: Floats) -> Floats:
    """For each column of corners, its rectangle (left, bottom, right, top) and its least depth."""
    pixels, depths = view.clip_to_pixels(clip), clip[..., 2] + clip[..., 3]
    found = np.column_stack([pixels.min(axis=0), pixels.max(axis=0), depths.min(axis=0)])
    # What reaches behind the viewer has no bounded picture. Unless it is wholly off to one
    # side, it may be anywhere.
    rows = np.flatnonzero(found[:, 4] <= 0)
    across, limits = clip[:, rows, :2], clip[:, rows, 3:]
    aside = np.any((across > limits).all(axis=0) | (across < -limits).all(axis=0), axis=1)
    found[rows, :4] = _ANYWHERE
    found[rows[aside | (depths[:, rows] <= 0).all(axis=0)], :4] = np.inf
    return found


def within(outlines: Floats, pixel: Floats, reach: float) -> tuple[Ints, Floats]:
    """The rectangles within reach of a pixel, the nearest and frontmost first, and their gaps."""
    (x, y), (left, bottom, right, top, depths) = pixel, outlines.T
    gaps = np.maximum(np.maximum(left - x, x - right), np.maximum(bottom - y, y - top)).clip(0)
    near = np.flatnonzero(gaps <= reach)
    near = near[np.lexsort((np.abs(depths[near]), gaps[near]))]
    return near, gaps[near]


def ray_distances(start: Floats, direction: Floats, triangles: Floats) -> Floats:
    """How far along a ray each triangle is, or infinity if it is missed."""
    a, b, c = triangles.swapaxes(0, 1)
    first, second, offset = b - a, c - a, start - a
    normals, swept = cross_rows(first, second), cross_rows(offset, direction)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = -1 / dot_rows(normals, direction)
        u, v = dot_rows(second, swept) * scale, -dot_rows(first, swept) * scale
        distances = dot_rows(offset, normals) * scale
        inside = (np.minimum(u, v) >= -1e-9) & (u + v <= 1 + 1e-9) & (distances > 0)
    return np.where(inside, distances, np.inf)


def nearest_on_segments(view: View, segments: Floats, pixel: Floats) -> Floats:
    """The point of each that is seen nearest a pixel. Of one seen end-on, that is its near end."""
    clip = view.clip(segments)
    start, end = view.clip_to_pixels(clip).swapaxes(0, 1)
    span = np.maximum(dot_rows(end - start, end - start), 1e-12)
    # Staying off the very ends keeps a hidden edge from showing at a vertex that is seen.
    margin = np.minimum(0.5, 2 / np.sqrt(span))
    seen = np.clip(dot_rows(pixel - start, end - start) / span, margin, 1 - margin)
    share = seen * clip[:, 0, 3] / (seen * clip[:, 0, 3] + (1 - seen) * clip[:, 1, 3])
    depths = view.in_front(segments)
    share = np.where(span < 1, depths[:, 1] < depths[:, 0], share)
    points: Floats = segments[:, 0] + share[:, None] * (segments[:, 1] - segments[:, 0])
    return points
