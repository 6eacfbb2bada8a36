"""Following a segment to the whole straight line, or the whole arc, that it is a piece of.

Both guess a curve, gather the segments that lie on it without a break, and guess anew from
those. Only positions count, so it does not matter how the mesh is joined up.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, cross_rows, dot_rows, lengths, normalize, orthonormal_basis
from ..welding import connected_components, weld
from .edges import Distance

Segments = Callable[[Distance, float, int], Floats]  # at least those with so many ends in reach

HALF_TURN = math.radians(177)

_ROUNDS = 12
# How far off its circle a vertex may be, as a share of a side: on an exact rim, and a rough one.
_STRAYS = (0.005, 0.15)
_ROUND_ENOUGH = 0.012  # the largest error of an arc, as a share of its radius


class Circle(NamedTuple):
    center: Floats
    normal: Floats
    radius: float

    @classmethod
    def fitted(cls, points: Floats) -> "Circle":
        middle = points.mean(axis=0)
        cloud = points - middle
        axes = np.linalg.eigh(cloud.T @ cloud)[1]
        seen = cloud @ axes[:, 1:]
        center = np.linalg.lstsq(2 * seen, dot_rows(seen, seen), rcond=None)[0]
        return cls(middle + axes[:, 1:] @ center, axes[:, 0], float(lengths(seen - center).mean()))

    def distance(self, points: Floats) -> Floats:
        offsets = points - self.center
        heights = dot_rows(offsets, self.normal)
        across = np.sqrt(np.abs(dot_rows(offsets, offsets) - heights**2)) - self.radius
        return np.sqrt(heights**2 + across**2)


class Arc(NamedTuple):
    circle: Circle
    segments: Floats
    span: float  # in radians


def straight_run(seed: Floats, segments: Segments, noise: float) -> Floats:
    """The two ends of the straight line that a segment is a piece of."""
    run = seed
    for _ in range(_ROUNDS):
        start, direction, length = run[0], normalize(run[1] - run[0]), lengths(run[1] - run[0])

        def distance(points: Floats, start: Floats = start, way: Floats = direction) -> Floats:
            return lengths(cross_rows(points - start, way))

        tolerance = noise + 5e-5 * float(length)
        found = segments(distance, tolerance, 2)
        found = np.concatenate([[run], found[distance(found).max(axis=1) <= tolerance]])
        places = dot_rows(found - start, direction)
        rows = _unbroken(np.sort(places, axis=1), tolerance)
        points, places = found[rows].reshape(-1, 3), places[rows].ravel()
        if np.ptp(places) <= length + tolerance:
            break
        run = points[[places.argmin(), places.argmax()]]
    return run


def longest_arc(
    seed: Floats, segments: Segments, step: float, noise: float, pieced: bool = False
) -> Arc | None:
    """The longest arc that a segment is a side of, with no side over `step` radians.

    If it is `pieced`, each side may be cut into several segments.
    """
    length = float(lengths(seed[1] - seed[0]))
    slack = noise + 1e-3 * length
    nearby = segments(lambda points: lengths(points[..., None, :] - seed).min(axis=-1), slack, 1)
    nearby = np.concatenate([nearby, nearby[:, ::-1]])
    sides: Segments = (lambda *query: _merged(segments(*query))) if pieced else segments
    arcs: list[Arc] = []
    for start, end in (seed, seed[::-1]):
        onward = nearby[lengths(nearby[:, 0] - end) <= slack]
        turns = np.arccos((normalize(onward[:, 1] - end) @ normalize(end - start)).clip(-1, 1))
        for side in onward[(turns > 1e-3) & (turns <= step)]:
            pair = np.array([seed, straight_run(side, segments, noise) if pieced else side])
            for stray in _STRAYS:
                known = (a for a in arcs if a.circle.distance(pair).max() < 0.01 * length)
                if not any(arc.span >= HALF_TURN for arc in known):
                    arcs += filter(None, [_grown(pair, sides, step, noise, stray)])
    return max(arcs, key=size_of, default=None)


def size_of(arc: Arc) -> tuple[float, float]:
    """Of two full circles, as on a tire, the larger counts for more."""
    return round(arc.span, 1), arc.circle.radius


def _grown(
    pieces: Floats, segments: Segments, step: float, noise: float, stray: float
) -> Arc | None:
    seed, span = pieces[:1], 0.0
    for _ in range(_ROUNDS):
        circle = Circle.fitted(pieces.reshape(-1, 3))
        stride = float(lengths(pieces[:, 1] - pieces[:, 0]).max())
        if stride > 1.2 * step * circle.radius:
            return None
        found = segments(circle.distance, min(0.15 * stride, 0.05 * circle.radius), 2)
        tolerance = noise + stray * min(stride, circle.radius / 4)
        found = np.concatenate([seed, found[circle.distance(found).max(axis=1) <= tolerance]])
        angles = _angles(circle, found)
        steps, chords = angles[:, 1] - angles[:, 0], lengths(found[:, 1] - found[:, 0])
        along = np.flatnonzero((steps <= 1.2 * step) & (steps * circle.radius > 0.8 * chords))
        if stray > _STRAYS[0] and 0 in along:  # Keep clear of a second rim close beside it.
            ends = weld(found[along].reshape(-1, 3)).reshape(-1, 2)
            chains = connected_components(ends.size, ends)[ends[:, 0]]
            along = along[chains == chains[0]]
        laps = np.concatenate([angles[along] + lap * math.tau for lap in (0, -1, 1)])
        rows = _unbroken(laps, 1e-3) if 0 in along else along[:0]
        if len(rows) < 2:
            return None
        before, span = span, min(math.tau, float(np.ptp(laps[rows])))
        rows = along[np.unique(rows % len(along))]
        pieces, widest = found[rows], steps[rows].max()
        if span <= before + 1e-3 or span == math.tau:
            break
    circle = _trimmed(pieces.reshape(-1, 3), noise)
    error = math.sqrt(np.mean(circle.distance(pieces) ** 2))
    is_round = error <= _ROUND_ENOUGH * circle.radius and widest <= step
    return Arc(circle, pieces, span) if is_round else None


def _merged(segments: Floats) -> Floats:
    """With those that carry each other straight on as one."""
    places, ways = weld(segments.reshape(-1, 3)), normalize(segments[:, 1] - segments[:, 0])
    links = np.column_stack([np.arange(len(places)), places]) // 2
    labels = connected_components(len(ways), links[np.abs(dot_rows(*ways[links.T])) > 1 - 1e-7])
    runs = [segments[labels == label].reshape(-1, 3) for label in np.unique(labels)]
    ends = [run[np.argsort(run @ (run[1] - run[0]))[[0, -1]]] for run in runs]
    return np.reshape(ends, (-1, 2, 3))


def _angles(circle: Circle, segments: Floats) -> Floats:
    """Where on the circle each segment starts and ends, the lower angle first."""
    x, y = np.moveaxis((segments - circle.center) @ orthonormal_basis(circle.normal)[:2].T, -1, 0)
    start, end = np.arctan2(y, x).T
    end = start + (end - start + math.pi) % math.tau - math.pi
    return np.sort(np.column_stack([start, end]), axis=1)


def _trimmed(points: Floats, noise: float) -> Circle:
    """The circle through most of the points. A few may be of a line that leaves it smoothly."""
    circle = Circle.fitted(points)
    for _ in range(4):
        misses = circle.distance(points)
        circle = Circle.fitted(points[misses <= 2.5 * np.median(misses) + noise])
    return circle


def _unbroken(intervals: Floats, slack: float) -> Ints:
    """The rows that a chain of touching intervals joins to the first."""
    order = np.argsort(intervals[:, 0])
    low, high = intervals[order].T
    chains = np.cumsum(np.append(True, low[1:] > np.maximum.accumulate(high)[:-1] + slack))
    return np.asarray(order[chains == chains[order == 0]])
