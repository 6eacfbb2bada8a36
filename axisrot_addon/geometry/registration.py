"""The rigid motions that take a set of points onto a copy of it, in whatever order."""

from collections.abc import Iterator

import numpy as np

from .arrays import Floats, Mask, affine, cross_rows, dot_rows, lengths, normalize, transform_points
from .welding import SpatialHash, unique_points

_MOST_TRIES = 4000


def fit_rigid_motion(before: Floats, after: Floats, mirrored: bool = False) -> Floats:
    """The rigid motion nearest to taking each point to its partner, by Kabsch's method."""
    here, there = before.mean(axis=0), after.mean(axis=0)
    left, _, right = np.linalg.svd((after - there).T @ (before - here))
    sign = np.sign(np.linalg.det(left @ right)) * (-1 if mirrored else 1)
    linear = (left * (1, 1, sign)) @ right
    return affine(linear, there - linear @ here)


class RigidMatcher:
    """Two shapes, of which the second may be a moved copy of the first."""

    def __init__(self, before: Floats, after: Floats, tolerance: float) -> None:
        self._before, self._after, self._tolerance = (
            unique_points(before),
            unique_points(after),
            tolerance,
        )
        self._places = SpatialHash(self._after, tolerance)

    def is_made_by(self, motion: Floats) -> bool:
        """Whether the shapes then agree. One may have further vertices, as after a loop cut."""
        if len(self._before) > len(self._after):
            places = SpatialHash(transform_points(motion, self._before), self._tolerance)
            return bool(places.find(self._after).min() >= 0)
        trials = self._before[:: len(self._before) // 20 + 1], self._before
        return all(self._places.find(transform_points(motion, some)).min() >= 0 for some in trials)

    def likeliest_motion(self) -> Floats | None:
        """A symmetric shape has several. A hinge's has no slide, is near, and turns little."""
        if len(self._before) != len(self._after):
            return None
        for motion in sorted(self._guesses(), key=self._unlikeness):
            if self.is_made_by(motion):
                partners = self._after[self._places.find(transform_points(motion, self._before))]
                exact = (
                    lengths(partners - transform_points(motion, self._before)) <= self._tolerance
                )
                if exact.mean() > 0.5:
                    return fit_rigid_motion(self._before[exact], partners[exact])
        return None

    def _guesses(self) -> Iterator[Floats]:
        """Each way of taking two far points to a pair that is just as far from all else."""
        here, there = self._before.mean(axis=0), self._after.mean(axis=0)
        before, after = self._before - here, self._after - there
        first = before[lengths(before).argmax()]
        second = before[lengths(cross_rows(before, first)).argmax()]
        firsts, seconds = (after[self._alike(lengths(after), lengths(p))] for p in (first, second))
        frame, count = _frame(first, second), 0
        for a in firsts:
            for b in seconds[self._alike(lengths(seconds - a), lengths(second - first))]:
                linear = _frame(a, b).T @ frame
                yield affine(linear, there - linear @ here)
                if (count := count + 1) == _MOST_TRIES:
                    return

    def _alike(self, values: Floats, wanted: Floats) -> Mask:
        return np.asarray(np.abs(values - wanted) <= 2 * self._tolerance)

    def _unlikeness(self, motion: Floats) -> float:
        linear, some = motion[:3, :3], self._before[:: len(self._before) // 500 + 1]
        angle = np.arccos(np.clip((np.trace(linear) - 1) / 2, -1, 1))
        direction = np.linalg.svd(linear - np.eye(3))[2][2]
        moves = transform_points(motion, some) - some
        slides = abs(dot_rows(moves[0], direction)) > 3 * self._tolerance
        return float(10 * slides + angle + 3 * lengths(moves).min() / (lengths(moves).max() or 1))


def _frame(first: Floats, second: Floats) -> Floats:
    normal = normalize(cross_rows(first, second))
    return np.array([normalize(first), cross_rows(normal, normalize(first)), normal])
