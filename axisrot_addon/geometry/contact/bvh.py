"""Finding the pairs of triangles that could touch, without looking at every pair.

A turn keeps each point's height and its distance from the axis. So a box of heights, radii
and bearings says both whether two triangles can ever meet, and how soon at the earliest.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..arrays import Floats, Ints
from ..ordering import spatial_order

_FAN, _BATCH = 4, 1024


def boxes_of(points: Floats, triangles: Ints, slack: Floats) -> tuple[Floats, Floats]:
    """The lower and upper bounds, with a row each for height, radius and bearing."""
    corners = np.ascontiguousarray(triangles.T)
    x, y, z = points.T
    radii, bearings = np.sqrt(x * x + y * y).take(corners), np.arctan2(y, x).take(corners)
    inner, outer = radii.min(axis=0), radii.max(axis=0)
    # A corner on the axis has no bearing of its own, so it borrows the outermost corner's.
    rows = np.flatnonzero(inner <= slack)
    borrowed = bearings[radii[:, rows].argmax(axis=0), rows]
    bearings[:, rows] = np.where(radii[:, rows] <= slack[rows], borrowed, bearings[:, rows])
    bearings[1:] += math.tau * np.rint((bearings[0] - bearings[1:]) / math.tau)
    first, last = bearings.min(axis=0), bearings.max(axis=0)
    around = last - first >= math.pi - 1e-3
    # A triangle's side can pass nearer to the axis than its corners do.
    inner = np.where(around, 0, inner * (1 - (last - first) ** 2 / 8)) - slack
    first[around], last[around] = -math.pi, math.pi
    bottom, top = _heights(np.ascontiguousarray(z), corners, slack)
    return np.array([bottom, inner, first]), np.array([top, outer + slack, last])


def _heights(z: Floats, corners: Ints, slack: Floats) -> tuple[Floats, Floats]:
    """Where a surface ends in height, others can only slide along it, as a door does on a floor.

    So bounds are drawn in there, and let out where the surface goes on in the next triangle.
    """
    heights = z.take(corners)
    bottom, top = heights.min(axis=0), heights.max(axis=0)
    below_top, above_bottom = heights < top - slack, heights > bottom + slack
    ends = []
    for inside in (above_bottom, below_top):
        goes_on = np.zeros(len(z), dtype=bool)
        goes_on[corners[inside]] = True
        continued = (goes_on.take(corners) | inside).all(axis=0) & inside.any(axis=0)
        ends.append(np.where(continued, 2 * slack, -slack / 2))
    return bottom - ends[0], top + ends[1]


class Tree:
    """Boxes within boxes. The first level has one for each of the `members`."""

    def __init__(self, low: Floats, high: Floats, members: Ints) -> None:
        low, high = low.take(members, axis=1), high.take(members, axis=1)
        middles = low + high
        middles[2] *= high[1].mean()
        order = spatial_order(middles)
        self.members = members.take(order)
        self.levels = [(low.take(order, axis=1), high.take(order, axis=1))]
        while self.levels[-1][0].shape[1] > 1:
            low, high = self.levels[-1]
            self.levels.append((_merged(np.minimum, low), _merged(np.maximum, high)))

    def children(self, level: int, nodes: Ints) -> Ints:
        """A row for each node. A short family is filled up with its last child."""
        count = self.levels[level - 1][0].shape[1]
        return np.asarray(nodes[:, None] * _FAN + np.arange(_FAN)).clip(max=count - 1)


def pairs(
    moving: Tree, fixed: Tree, limit: Callable[[], float], progress: Callable[[float], None]
) -> Iterator[tuple[Ints, Ints]]:
    """Batches of pairs that could touch within a limit that may shrink, the soonest first."""
    root, done = np.zeros(1, dtype=int), 0.0
    stack = [(len(moving.levels) - 1, len(fixed.levels) - 1, root, root, 1.0)]
    while stack:
        i, j, a, b, share = stack.pop()
        soonest = _soonest(moving.levels[i], a, fixed.levels[j], b)
        alive = np.flatnonzero(soonest <= limit())
        alive = alive[np.argsort(soonest[alive], kind="stable")]
        a, b = a[alive], b[alive]
        if len(a) > _BATCH:
            starts = range(0, len(a), _BATCH)[::-1]
            stack += [
                (i, j, a[k : k + _BATCH], b[k : k + _BATCH], share / len(starts)) for k in starts
            ]
        elif len(a) and i > j:
            stack.append((i - 1, j, *_paired(moving.children(i, a), b), share))
        elif len(a) and j:
            children, partners = _paired(fixed.children(j, b), a)
            stack.append((i, j - 1, partners, children, share))
        else:
            if len(a):
                yield moving.members[a], fixed.members[b]
            progress(done := done + share)


def _soonest(
    moving: tuple[Floats, Floats], a: Ints, fixed: tuple[Floats, Floats], b: Ints
) -> Floats:
    (bottom, inner, first), (top, outer, last) = (bounds.take(a, axis=1) for bounds in moving)
    low, high = (bounds.take(b, axis=1) for bounds in fixed)
    meet = (bottom < high[0]) & (low[0] < top) & (inner < high[1]) & (low[1] < outer)
    ahead = low[2] - last
    ahead -= math.tau * np.floor(ahead / math.tau)
    ahead *= ahead + (last - first) + (high[2] - low[2]) < math.tau - 1e-4  # else they overlap
    return np.where(meet, ahead, np.inf)


def _paired(children: Ints, partners: Ints) -> tuple[Ints, Ints]:
    distinct = np.diff(children, axis=1, prepend=-1) > 0
    return children[distinct], np.broadcast_to(partners[:, None], children.shape)[distinct]


def _merged(extreme: np.ufunc, bounds: Floats) -> Floats:
    merged = bounds[:, ::_FAN].copy()
    for child in range(1, _FAN):
        others = bounds[:, child::_FAN]
        extreme(merged[:, : others.shape[1]], others, out=merged[:, : others.shape[1]])
    return merged
