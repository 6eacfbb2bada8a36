"""Point set registration: finding the rigid motion that takes a shape onto a copy of it.

A motion is a (4, 4) matrix.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from .arrays import Floats, Mask, affine, cross_rows, dot_rows, lengths, normalize, transform_points
from .welding import SpatialHash, unique_points

# On a sphere, nearly every pair of points gives a guess. This bounds the time spent on them.
_MAX_GUESSES = 4000

# About this many points are tried first, which rejects most wrong motions cheaply.
_QUICK_TEST_POINTS = 20

# About this many points are enough to rank a motion.
_RANKING_POINTS = 500

# The hash also finds points a little beyond the tolerance. Most matches must be within it.
_MIN_CLOSE_SHARE = 0.5

# A motion slides if it moves along its axis by more tolerances than a guess can be off by.
_SLIDE_TOLERANCES = 3

# Costs of a motion, on the scale of its angle in radians. An axis far from the shape costs
# about as much as half a turn, and a slide more than the worst angle and axis together.
_FAR_AXIS_COST = 3
_SLIDE_COST = 10


def fit_rigid_motion(before: Floats, after: Floats, mirrored: bool = False) -> Floats:
    """Return the (4, 4) motion that best takes each point to its partner, by Kabsch's method.

    Args:
        before, after: (n, 3) points, paired by row.
        mirrored: Find the best motion that includes a reflection.
    """
    before_center = before.mean(axis=0)
    after_center = after.mean(axis=0)
    covariance = (after - after_center).T @ (before - before_center)
    left, _, right = np.linalg.svd(covariance)

    # If the handedness is wrong, flip the direction in which that costs least.
    wanted_determinant = -1 if mirrored else 1
    flip = np.sign(np.linalg.det(left @ right)) * wanted_determinant
    linear = (left * (1, 1, flip)) @ right
    return affine(linear, after_center - linear @ before_center)


class RigidMatcher:
    """Two shapes, of which the second may be a moved copy of the first.

    Args:
        before, after: (n, 3) and (m, 3) points, in any order. Duplicates are ignored.
        tolerance: The distance within which two points match.
    """

    def __init__(self, before: Floats, after: Floats, tolerance: float) -> None:
        self._before = unique_points(before)
        self._after = unique_points(after)
        self._tolerance = tolerance
        self._after_hash = SpatialHash(self._after, tolerance)

    def matches_under(self, motion: Floats) -> bool:
        """Tell whether a motion takes the first shape onto the second.

        Either may have further vertices, as after a loop cut.
        """
        if len(self._before) > len(self._after):
            moved_hash = SpatialHash(transform_points(motion, self._before), self._tolerance)
            return bool(moved_hash.find(self._after).min() >= 0)

        for points in (_thin_out(self._before, _QUICK_TEST_POINTS), self._before):
            matches = self._after_hash.find(transform_points(motion, points))
            if matches.min() < 0:
                return False
        return True

    def likeliest_motion(self) -> Floats | None:
        """Return the motion that takes the first shape onto the second, or None if none does.

        A symmetric shape has several, and gets the one that is most like a hinge's.
        """
        if len(self._before) != len(self._after):
            return None
        for motion in sorted(islice(self._guesses(), _MAX_GUESSES), key=self._hinge_cost):
            if not self.matches_under(motion):
                continue
            moved = transform_points(motion, self._before)
            partners = self._after[self._after_hash.find(moved)]
            is_close = lengths(partners - moved) <= self._tolerance
            if is_close.mean() > _MIN_CLOSE_SHARE:
                return fit_rigid_motion(self._before[is_close], partners[is_close])
        return None

    def _guesses(self) -> Iterator[Floats]:
        """Yield each motion that takes one large triangle of the first shape to a congruent one.

        The triangle's corners are the centroid and two anchors: the point farthest from the
        centroid, and the point farthest from the line through those two.
        """
        before_center = self._before.mean(axis=0)
        after_center = self._after.mean(axis=0)
        before = self._before - before_center
        after = self._after - after_center

        first_anchor = before[lengths(before).argmax()]
        second_anchor = before[lengths(cross_rows(before, first_anchor)).argmax()]
        anchor_distance = lengths(second_anchor - first_anchor)
        anchor_basis = _basis_from(first_anchor, second_anchor)

        radii = lengths(after)
        first_candidates = after[self._is_same_distance(radii, lengths(first_anchor))]
        second_candidates = after[self._is_same_distance(radii, lengths(second_anchor))]
        for first in first_candidates:
            distances = lengths(second_candidates - first)
            for second in second_candidates[self._is_same_distance(distances, anchor_distance)]:
                linear = _basis_from(first, second).T @ anchor_basis
                yield affine(linear, after_center - linear @ before_center)

    def _is_same_distance(self, distances: Floats, wanted: Floats) -> Mask:
        """Tell which (n,) distances equal one other, if each end may be off by the tolerance."""
        return np.asarray(np.abs(distances - wanted) <= 2 * self._tolerance)

    def _hinge_cost(self, motion: Floats) -> float:
        """Rate how unlike a hinge's a motion is. A hinge is near, turns little and never slides."""
        linear = motion[:3, :3]
        angle = np.arccos(np.clip((np.trace(linear) - 1) / 2, -1, 1))
        _, _, singular_vectors = np.linalg.svd(linear - np.eye(3))
        axis_direction = singular_vectors[2]  # The null space: what the turn leaves alone.

        points = _thin_out(self._before, _RANKING_POINTS)
        displacements = transform_points(motion, points) - points
        slide = abs(dot_rows(displacements[0], axis_direction))
        slide_cost = _SLIDE_COST if slide > _SLIDE_TOLERANCES * self._tolerance else 0

        # Some point hardly moves if the axis touches the shape. All move alike if it is far off.
        distances = lengths(displacements)
        far_axis_cost = _FAR_AXIS_COST * distances.min() / (distances.max() or 1)
        return float(slide_cost + angle + far_axis_cost)


def _thin_out(points: Floats, max_count: int) -> Floats:
    """Return at most `max_count` rows, at even steps."""
    return points[:: len(points) // max_count + 1]


def _basis_from(first: Floats, second: Floats) -> Floats:
    """Return the orthonormal (3, 3) rows with X along one vector, and another in the XY plane."""
    x = normalize(first)
    z = normalize(cross_rows(first, second))
    return np.array([x, cross_rows(z, x), z])
