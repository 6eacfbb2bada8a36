"""The broad phase: a bounding volume hierarchy (BVH) in cylindrical coordinates.

A turn keeps each point's height and radius. So two boxes of heights, radii and azimuths say both
whether their triangles can ever meet, and how soon at the earliest.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..ordering import spatial_order

HEIGHT, RADIUS, AZIMUTH = range(3)  # The rows of a box's bounds.

_CHILDREN_PER_NODE = 4
_BATCH_SIZE = 1024  # Pairs: enough for NumPy to pay off, yet an early touch prunes the rest.

# A triangle whose corners span half a turn, rounding allowed for, may contain the axis.
_SURROUNDING_SPAN = math.pi - 1e-3
# Radians. Ranges of azimuth that are this close count as overlapping, not as a full turn apart.
_AZIMUTH_MARGIN = 1e-4


class Boxes(NamedTuple):
    """Bounding boxes, a column each, with the rows HEIGHT, RADIUS and AZIMUTH."""

    low: Floats  # (3, n)
    high: Floats  # (3, n)

    def take(self, columns: Ints) -> "Boxes":
        return Boxes(self.low.take(columns, axis=1), self.high.take(columns, axis=1))


def cylindrical_boxes(points: Floats, triangles: Ints, tolerance: Floats) -> Boxes:
    """Return the bounding box of each triangle.

    Args:
        points: (v, 3) positions.
        triangles: (n, 3) indices of points.
        tolerance: (n,) distances by which rounding may have moved each triangle.
    """
    # Arrays are (3, n) here, because NumPy reduces three long rows faster than many short ones.
    corners = np.ascontiguousarray(triangles.T)
    x, y, z = points.T
    radii = np.sqrt(x * x + y * y).take(corners)
    azimuths = np.arctan2(y, x).take(corners)
    inner = radii.min(axis=0)
    outer = radii.max(axis=0)

    # A corner on the axis has no azimuth of its own, so it borrows the outermost corner's.
    at_axis = np.flatnonzero(inner <= tolerance)
    borrowed = azimuths[radii[:, at_axis].argmax(axis=0), at_axis]
    is_on_axis = radii[:, at_axis] <= tolerance[at_axis]
    azimuths[:, at_axis] = np.where(is_on_axis, borrowed, azimuths[:, at_axis])

    # Unwrap the other corners to within half a turn of the first.
    azimuths[1:] += math.tau * np.rint((azimuths[0] - azimuths[1:]) / math.tau)
    first = azimuths.min(axis=0)
    last = azimuths.max(axis=0)
    span = last - first
    surrounds_axis = span >= _SURROUNDING_SPAN
    first[surrounds_axis] = -math.pi
    last[surrounds_axis] = math.pi

    # A side passes nearer to the axis than its ends, by cos(span / 2) >= 1 - span² / 8 at most.
    inner = np.where(surrounds_axis, 0, inner * (1 - span**2 / 8))

    bottom, top = _height_bounds(np.ascontiguousarray(z), corners, tolerance)
    low = np.array([bottom, inner - tolerance, first])
    high = np.array([top, outer + tolerance, last])
    return Boxes(low, high)


def _height_bounds(z: Floats, corners: Ints, tolerance: Floats) -> tuple[Floats, Floats]:
    """Return the (n,) bottoms and tops of triangles, from (v,) heights and (3, n) indices.

    Where a surface ends in height, others can only slide along it, as a door does on a floor.
    So a bound is drawn in there, and let out where the surface goes on in the next triangle.
    """
    heights = z.take(corners)
    bottom = heights.min(axis=0)
    top = heights.max(axis=0)

    def padding(is_off_bound: Mask) -> Floats:
        # The surface goes on past a vertex if some triangle has it short of its own bound.
        goes_on = np.zeros(len(z), dtype=bool)
        goes_on[corners[is_off_bound]] = True
        is_continued = (goes_on.take(corners) | is_off_bound).all(axis=0)
        is_continued &= is_off_bound.any(axis=0)
        return np.where(is_continued, 2 * tolerance, -tolerance / 2)

    below = padding(heights > bottom + tolerance)
    above = padding(heights < top - tolerance)
    return bottom - below, top + above


class BoxTree:
    """A BVH over some triangles, built from the bottom up along a Z-curve.

    Attributes:
        triangles: (n,) the triangle of each leaf.
        levels: The boxes of each level, from the leaves to the single root.
    """

    def __init__(self, boxes: Boxes, triangles: Ints) -> None:
        boxes = boxes.take(triangles)
        centers = boxes.low + boxes.high  # Doubled, which does not change their order.
        centers[AZIMUTH] *= boxes.high[RADIUS].mean()  # An arc length, comparable to the others.
        order = spatial_order(centers)
        self.triangles = triangles.take(order)
        self.levels = [boxes.take(order)]
        while self.levels[-1].low.shape[1] > 1:
            low, high = self.levels[-1]
            parents = Boxes(_parent_bounds(np.minimum, low), _parent_bounds(np.maximum, high))
            self.levels.append(parents)

    def children(self, level: int, nodes: Ints) -> Ints:
        """Return the (n, 4) children of (n,) nodes. A node with fewer repeats its last."""
        count = self.levels[level - 1].low.shape[1]
        children = nodes[:, None] * _CHILDREN_PER_NODE + np.arange(_CHILDREN_PER_NODE)
        return np.asarray(children).clip(max=count - 1)


def candidate_pairs(
    moving: BoxTree, fixed: BoxTree, limit: Callable[[], float], progress: Callable[[float], None]
) -> Iterator[tuple[Ints, Ints]]:
    """Yield batches of moving and fixed triangles that could touch, pair by pair.

    Both trees are descended together, depth first, and the soonest pairs first (branch and bound).

    Args:
        limit: Returns the largest angle of interest, which may shrink between batches.
        progress: Is told the share of the search that is done, from 0 to 1.
    """
    root = np.zeros(1, dtype=int)
    done = 0.0
    stack = [(len(moving.levels) - 1, len(fixed.levels) - 1, root, root, 1.0)]
    while stack:
        moving_level, fixed_level, moving_nodes, fixed_nodes, share = stack.pop()
        earliest = _earliest_angles(
            moving.levels[moving_level].take(moving_nodes),
            fixed.levels[fixed_level].take(fixed_nodes),
        )
        kept = np.flatnonzero(earliest <= limit())
        kept = kept[np.argsort(earliest[kept], kind="stable")]
        moving_nodes = moving_nodes[kept]
        fixed_nodes = fixed_nodes[kept]

        if len(kept) > _BATCH_SIZE:
            starts = range(0, len(kept), _BATCH_SIZE)
            for start in reversed(starts):
                batch = slice(start, start + _BATCH_SIZE)
                nodes = (moving_nodes[batch], fixed_nodes[batch])
                stack.append((moving_level, fixed_level, *nodes, share / len(starts)))
        elif len(kept) and moving_level > fixed_level:
            children = moving.children(moving_level, moving_nodes)
            moving_nodes, fixed_nodes = _pair_children(children, fixed_nodes)
            stack.append((moving_level - 1, fixed_level, moving_nodes, fixed_nodes, share))
        elif len(kept) and fixed_level > 0:
            children = fixed.children(fixed_level, fixed_nodes)
            fixed_nodes, moving_nodes = _pair_children(children, moving_nodes)
            stack.append((moving_level, fixed_level - 1, moving_nodes, fixed_nodes, share))
        else:
            if len(kept):
                yield moving.triangles[moving_nodes], fixed.triangles[fixed_nodes]
            done += share
            progress(done)


def _earliest_angles(moving: Boxes, fixed: Boxes) -> Floats:
    """Return the (n,) angles at which pairs of boxes first overlap, or infinity for never."""
    can_meet = (moving.low[HEIGHT] < fixed.high[HEIGHT]) & (fixed.low[HEIGHT] < moving.high[HEIGHT])
    can_meet &= moving.low[RADIUS] < fixed.high[RADIUS]
    can_meet &= fixed.low[RADIUS] < moving.high[RADIUS]

    ahead = fixed.low[AZIMUTH] - moving.high[AZIMUTH]
    ahead -= math.tau * np.floor(ahead / math.tau)  # Faster than NumPy's modulo.
    moving_span = moving.high[AZIMUTH] - moving.low[AZIMUTH]
    fixed_span = fixed.high[AZIMUTH] - fixed.low[AZIMUTH]
    is_apart = ahead + moving_span + fixed_span < math.tau - _AZIMUTH_MARGIN
    ahead *= is_apart
    return np.where(can_meet, ahead, np.inf)


def _pair_children(children: Ints, partners: Ints) -> tuple[Ints, Ints]:
    """Pair each distinct one of (n, 4) children with its row's one of (n,) partners."""
    is_distinct = np.diff(children, axis=1, prepend=-1) > 0
    repeated = np.broadcast_to(partners[:, None], children.shape)
    return children[is_distinct], repeated[is_distinct]


def _parent_bounds(extreme: np.ufunc, bounds: Floats) -> Floats:
    """Reduce (3, n) bounds to those of the next level, by `np.minimum` or `np.maximum`."""
    parents = bounds[:, ::_CHILDREN_PER_NODE].copy()
    for child in range(1, _CHILDREN_PER_NODE):
        siblings = bounds[:, child::_CHILDREN_PER_NODE]
        with_sibling = parents[:, : siblings.shape[1]]
        extreme(with_sibling, siblings, out=with_sibling)
    return parents
