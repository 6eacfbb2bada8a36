"""Following a segment to the whole straight line, or the whole arc, that it is a piece of.

Both work by region growing: fit a curve, gather the segments that lie on it without a break, and
fit anew to those. Only positions count, so it does not matter how the mesh is joined up.

A segment is a (2, 3) array of its ends. A step is the angle that a segment spans, seen from its
circle's center. `noise` is how far rounding may have moved a vertex.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, cross_rows, dot_rows, lengths, normalize, orthonormal_basis
from ..fitting import fit_circle_2d
from ..welding import connected_components, weld
from .edges import DistanceField

# Takes a distance field, a radius and a count. Returns (n, 2, 3) segments, among them all that
# have so many ends within the radius.
SegmentQuery = Callable[[DistanceField, float, int], Floats]

HALF_TURN = math.radians(177)  # A little short, so that a roughly fitted semicircle counts.

_MAX_ITERATIONS = 12  # Growth normally ends after a few. This bounds the time if it creeps on.
_SETTLED_SEGMENTS = 32  # An arc of so many grows the same from whichever of them it starts.

# Shares of a segment's length.
_STRAIGHT_TOLERANCE = 5e-5  # How far off a line a vertex may be: far less than any curve bends.
_JOINT_TOLERANCE = 1e-3  # Ends that are this close are joined.
_SAME_CIRCLE = 0.01  # Segments that are this close to a known circle would only find it again.
_EXACT_RIM_TOLERANCE = 0.005  # How far off its circle a vertex may be, on an exact rim,
_ROUGH_RIM_TOLERANCE = 0.15  # and on one that is scanned or made by hand.

# Shares of a circle's radius.
_MAX_SEARCH_RADIUS = 0.05  # Keeps the search around a coarse circle narrow.
_MAX_TOLERANCE_LENGTH = 0.25  # A longer segment earns no more tolerance.
_MAX_ERROR = 0.012  # With a larger root mean square error, an arc is not round.

_ANGLE_TOLERANCE = 1e-3  # Radians. A smaller bend, gap or growth is taken for rounding.
_STEP_MARGIN = 1.2  # While a circle is still a guess, steps may look so many times too large.
_MIN_ARC_PER_CHORD = 0.8  # A segment that advances less runs across the circle, not along it.
_COLLINEAR_COSINE = 1 - 1e-7  # Directions within 0.03° carry each other straight on.

_TRIMMING_ROUNDS = 4
_OUTLIER_MEDIANS = 2.5  # A point that misses by so many times the median is not on the circle.


class Circle(NamedTuple):
    center: Floats  # (3,)
    normal: Floats  # (3,) of unit length, with either sign
    radius: float

    @classmethod
    def fit(cls, points: Floats) -> "Circle":
        """Fit a circle to (n, 3) points, in their least-squares plane."""
        centroid = points.mean(axis=0)
        centered = points - centroid
        _, axes = np.linalg.eigh(centered.T @ centered)  # Columns, the least spread first.
        plane = axes[:, 1:]
        center, radii = fit_circle_2d(centered @ plane)
        return cls(centroid + plane @ center, axes[:, 0], float(radii.mean()))

    def distance(self, points: Floats) -> Floats:
        """Return the distances of (..., 3) points from the circle's curve."""
        offsets = points - self.center
        heights = dot_rows(offsets, self.normal)
        radii = np.sqrt(np.abs(dot_rows(offsets, offsets) - heights**2))
        return np.sqrt(heights**2 + (radii - self.radius) ** 2)


class Arc(NamedTuple):
    circle: Circle
    segments: Floats  # (n, 2, 3)
    span: float  # radians


def straight_run(seed: Floats, query: SegmentQuery, noise: float) -> Floats:
    """Return the (2, 3) ends of the whole straight line that a segment is a piece of."""
    run = seed
    for _ in range(_MAX_ITERATIONS):
        start, end = run
        direction = normalize(end - start)
        length = float(lengths(end - start))
        tolerance = noise + _STRAIGHT_TOLERANCE * length

        distance = partial(_distances_to_line, start, direction)
        nearby = query(distance, tolerance, 2)
        on_line = np.concatenate([[run], nearby[distance(nearby).max(axis=1) <= tolerance]])
        intervals = dot_rows(on_line - start, direction)
        joined = _joined_to_first(np.sort(intervals, axis=1), tolerance)

        positions = intervals[joined].ravel()
        if np.ptp(positions) <= length + tolerance:
            break
        points = on_line[joined].reshape(-1, 3)
        run = points[[positions.argmin(), positions.argmax()]]
    return run


def longest_arc(
    seed: Floats, query: SegmentQuery, max_step: float, noise: float, split_sides: bool = False
) -> Arc | None:
    """Return the longest arc that a segment is a side of, if there is one.

    The seed and each neighbor that bends away from it give a circle to grow along.

    Args:
        max_step: The largest angle that one side may span, in radians.
        split_sides: Whether each straight side may be cut into several segments.
    """

    def whole_sides(distance: DistanceField, radius: float, min_ends: int) -> Floats:
        segments = query(distance, radius, min_ends)
        return _merge_collinear(segments) if split_sides else segments

    same_circle = _SAME_CIRCLE * float(lengths(seed[1] - seed[0]))
    arcs: list[Arc] = []
    settled: list[tuple[float, Arc]] = []  # Each with the roughness that it was grown with.
    for neighbor in _bending_neighbors(seed, query, max_step, noise):
        side = straight_run(neighbor, query, noise) if split_sides else neighbor
        pair = np.array([seed, side])
        for roughness in (_EXACT_RIM_TOLERANCE, _ROUGH_RIM_TOLERANCE):
            known = (arc for arc in arcs if arc.circle.distance(pair).max() < same_circle)
            if any(arc.span >= HALF_TURN for arc in known):
                continue
            if any(used == roughness and _has_segment(arc, side) for used, arc in settled):
                continue
            grown = _grow_arc(pair, whole_sides, max_step, noise, roughness)
            if grown is not None:
                arcs.append(grown)
                if len(grown.segments) >= _SETTLED_SEGMENTS:
                    settled.append((roughness, grown))
    return max(arcs, key=arc_rank, default=None)


def arc_rank(arc: Arc) -> tuple[float, float]:
    """Return a sort key: by span and, of two full circles as on a tire, by radius."""
    return round(arc.span, 1), arc.circle.radius


def distances_to_nearest(targets: Floats, points: Floats) -> Floats:
    """Return how far each of (..., 3) points is from the nearest of a few (k, 3) targets."""
    return np.asarray(lengths(points[..., None, :] - targets).min(axis=-1))


def _has_segment(arc: Arc, segment: Floats) -> bool:
    """Tell whether a (2, 3) segment is one of an arc's own, in either direction."""
    return any((arc.segments == ends).all(axis=(1, 2)).any() for ends in (segment, segment[::-1]))


def _distances_to_line(start: Floats, direction: Floats, points: Floats) -> Floats:
    return lengths(cross_rows(points - start, direction))


def _bending_neighbors(
    seed: Floats, query: SegmentQuery, max_step: float, noise: float
) -> list[Floats]:
    """Return the segments that go on from either end of the seed, bent by up to `max_step`."""
    tolerance = noise + _JOINT_TOLERANCE * float(lengths(seed[1] - seed[0]))
    nearby = query(partial(distances_to_nearest, seed), tolerance, 1)
    nearby = np.concatenate([nearby, nearby[:, ::-1]])  # Each in both directions.
    neighbors: list[Floats] = []
    for start, end in (seed, seed[::-1]):
        onward = nearby[lengths(nearby[:, 0] - end) <= tolerance]
        cosines = normalize(onward[:, 1] - end) @ normalize(end - start)
        bends = np.arccos(cosines.clip(-1, 1))
        neighbors.extend(onward[(bends > _ANGLE_TOLERANCE) & (bends <= max_step)])
    return neighbors


def _grow_arc(
    segments: Floats, query: SegmentQuery, max_step: float, noise: float, roughness: float
) -> Arc | None:
    """Grow (n, 2, 3) segments, of which the first is the seed, into an arc, if they lie on one.

    Args:
        roughness: How far off the circle a vertex may be, as a share of the longest segment.
    """
    seed = segments[:1]
    span = 0.0
    for _ in range(_MAX_ITERATIONS):
        circle = Circle.fit(segments.reshape(-1, 3))
        longest = float(lengths(segments[:, 1] - segments[:, 0]).max())
        if longest > _STEP_MARGIN * max_step * circle.radius:
            return None

        search_radius = min(_ROUGH_RIM_TOLERANCE * longest, _MAX_SEARCH_RADIUS * circle.radius)
        nearby = query(circle.distance, search_radius, 2)
        tolerance = noise + roughness * min(longest, _MAX_TOLERANCE_LENGTH * circle.radius)
        is_on_circle = circle.distance(nearby).max(axis=1) <= tolerance
        candidates = np.concatenate([seed, nearby[is_on_circle]])

        intervals = _angle_intervals(circle, candidates)
        steps = intervals[:, 1] - intervals[:, 0]
        chords = lengths(candidates[:, 1] - candidates[:, 0])
        is_side = steps <= _STEP_MARGIN * max_step
        is_side &= steps * circle.radius > _MIN_ARC_PER_CHORD * chords
        if not is_side[0]:
            return None
        sides = np.flatnonzero(is_side)
        if roughness > _EXACT_RIM_TOLERANCE:  # Keep clear of a second rim close beside it.
            sides = sides[_connected_to_first(candidates[sides])]

        # With copies a lap behind and a lap ahead, a chain can pass where the angle wraps.
        laps = np.concatenate([intervals[sides] + lap * math.tau for lap in (0, -1, 1)])
        chain = _joined_to_first(laps, _ANGLE_TOLERANCE)
        if len(chain) < 2:
            return None
        rows = sides[np.unique(chain % len(sides))]
        segments = candidates[rows]
        widest_step = steps[rows].max()
        previous_span = span
        span = min(math.tau, float(np.ptp(laps[chain])))
        if span <= previous_span + _ANGLE_TOLERANCE or span == math.tau:
            break

    circle = _fit_without_outliers(segments.reshape(-1, 3), noise)
    error = math.sqrt(np.mean(circle.distance(segments) ** 2))
    is_round = error <= _MAX_ERROR * circle.radius and widest_step <= max_step
    return Arc(circle, segments, span) if is_round else None


def _connected_to_first(segments: Floats) -> Mask:
    """Tell which of (n, 2, 3) segments a path of shared ends joins to the first."""
    vertices = weld(segments.reshape(-1, 3)).reshape(-1, 2)
    labels = connected_components(vertices.size, vertices)[vertices[:, 0]]
    return np.asarray(labels == labels[0])


def _merge_collinear(segments: Floats) -> Floats:
    """Return (n, 2, 3) segments, with those that carry each other straight on made one."""
    vertices = weld(segments.reshape(-1, 3))
    directions = normalize(segments[:, 1] - segments[:, 0])
    # End k belongs to segment k // 2, so these are pairs of segments that share an end.
    links = np.column_stack([np.arange(len(vertices)), vertices]) // 2
    cosines = dot_rows(directions[links[:, 0]], directions[links[:, 1]])
    labels = connected_components(len(segments), links[np.abs(cosines) > _COLLINEAR_COSINE])

    merged = []
    for label in np.unique(labels):
        points = segments[labels == label].reshape(-1, 3)
        order = np.argsort(points @ (points[1] - points[0]))
        merged.append(points[order[[0, -1]]])
    return np.reshape(merged, (-1, 2, 3))


def _angle_intervals(circle: Circle, segments: Floats) -> Floats:
    """Return the (n, 2) angles at which segments start and end on a circle, the lower first."""
    plane = orthonormal_basis(circle.normal)[:2]
    x, y = np.moveaxis((segments - circle.center) @ plane.T, -1, 0)
    start, end = np.arctan2(y, x).T
    end = start + (end - start + math.pi) % math.tau - math.pi  # The short way round.
    return np.sort(np.column_stack([start, end]), axis=1)


def _fit_without_outliers(points: Floats, noise: float) -> Circle:
    """Fit a circle to most of (n, 3) points. A few may be of a line that leaves it smoothly."""
    circle = Circle.fit(points)
    for _ in range(_TRIMMING_ROUNDS):
        residuals = circle.distance(points)
        is_inlier = residuals <= _OUTLIER_MEDIANS * np.median(residuals) + noise
        circle = Circle.fit(points[is_inlier])
    return circle


def _joined_to_first(intervals: Floats, tolerance: float) -> Ints:
    """Return the rows of (n, 2) intervals that a chain of touching ones joins to the first."""
    order = np.argsort(intervals[:, 0])
    low, high = intervals[order].T
    covered_until = np.maximum.accumulate(high)
    starts_chain = np.append(True, low[1:] > covered_until[:-1] + tolerance)
    chains = np.cumsum(starts_chain)
    return np.asarray(order[chains == chains[order == 0]])
