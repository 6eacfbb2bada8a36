"""The center line of points on a circle, a cylinder's wall, or any turned shape."""

import math
from typing import NamedTuple

import numpy as np

from ..core import AxisRotateError
from .arrays import Floats, Ints, Mask, as_float64, lengths, normalize, orthonormal_basis

ROUND_ENOUGH = 0.05  # the largest error, as a share of the radius
_SAMPLE = 300


class Fit(NamedTuple):
    center: Floats
    direction: Floats
    radius: float  # the mean distance from the line
    error: float  # the root mean square of the points' distances from the fitted surface


def fit_round(points: Floats) -> Fit:
    """Refuses points that are too few, in a line, not round, or round about several lines."""
    if len(points) < 3:
        raise AxisRotateError(
            f"A circle needs 3 vertices or more, not {len(points)}. Select more of it"
        )
    middle = points.mean(axis=0)
    cloud = points - middle
    _, spreads, directions = np.linalg.svd(cloud / math.sqrt(len(cloud)), full_matrices=False)
    noise = 1e-6 * spreads[0] + 2e-7 * lengths(middle)
    if spreads[1] <= 1e-5 * spreads[0] + noise:
        raise AxisRotateError(
            "The vertices are in a straight line, so they have no center. Select a curved row"
        )

    def turned() -> Fit | None:
        fits = [
            fit for way in directions if (fit := _turned(cloud, way, 1e-4 * spreads[0] + noise))
        ]
        return fits[0] if len(fits) == 1 else None

    try:
        fit = _ring_or_wall(cloud, spreads, directions, noise)
    except AxisRotateError:
        if (fallback := turned()) is None:
            raise
        fit = fallback
    if fit.error > 0.005 * fit.radius:
        fit = turned() or fit
    return fit._replace(center=middle + fit.center)


def _ring_or_wall(cloud: Floats, spreads: Floats, directions: Floats, noise: float) -> Fit:
    fit = _refine(cloud, _estimate(cloud, directions[2]), tilt=False)
    flat = spreads[2] <= min(0.25 * spreads[1], max(3 * fit.error, 0.01 * spreads[1]) + noise)
    if not flat:
        fit = _cylinder(cloud, directions, noise)
    if fit.error > 0.005 * fit.radius:
        fit = _two_rings(cloud, directions[2:] if flat else directions, fit, tilt=not flat)

    # A huge circle passes near any nearly straight row, so the bend must stand out too.
    if fit.error > min(ROUND_ENOUGH * fit.radius, 0.3 * spreads[1]):
        raise AxisRotateError(
            f"The vertices are not round: they miss the best circle by "
            f"{fit.error / spreads[0]:.1%} of their spread. "
            "Select only a ring, an arc or a turned shape"
        )
    return fit


def _turned(cloud: Floats, direction: Floats, tolerance: float) -> Fit | None:
    """A line along a direction around which all points lie in rings, as on a torus or a vase."""
    heights = cloud @ direction
    levels = _runs(np.zeros(len(cloud), dtype=int), heights, tolerance)
    ends = (cloud[levels == level] for level in (0, levels.max(), np.bincount(levels).argmax()))
    for center in (np.zeros(3), *(_estimate(end, direction).center for end in ends)):
        radii = lengths(np.cross(cloud - center, direction))
        rings = _runs(levels, radii, tolerance)
        counts = np.bincount(rings)
        means = np.bincount(rings, radii) / counts
        misses = radii - means[rings]
        if ((counts >= 5) | (means <= tolerance)).all() and np.abs(misses).max() <= tolerance:
            return Fit(center, direction, float(radii.mean()), float(misses.std()))
    return None


def _runs(groups: Ints, values: Floats, tolerance: float) -> Ints:
    """Numbers that split each group further, wherever its values have a gap."""
    order = np.lexsort((values, groups))
    is_new = (np.diff(groups[order]) > 0) | (np.diff(values[order]) > tolerance)
    return np.append(0, np.cumsum(is_new))[np.argsort(order)]


def _cylinder(cloud: Floats, principal: Floats, noise: float) -> Fit:
    """Neither the longest nor the shortest spread need be the axis, so try all directions."""
    if len(cloud) < 6:
        raise AxisRotateError(
            "These few vertices are not in one plane, so they fit many center lines. "
            "Select one ring, or more of the wall"
        )
    some = cloud[np.random.default_rng(0).permutation(len(cloud))[:_SAMPLE]]
    guesses = sorted((_estimate(some, each) for each in _hemisphere(150)), key=_error)[:8]
    guesses += [_estimate(some, each) for each in principal]
    best, *others = sorted((_refine(some, guess) for guess in guesses), key=_error)
    rivals = [fit for fit in others if abs(fit.direction @ best.direction) < 0.95]
    if rivals and rivals[0].error <= min(1.1 * best.error + noise, 0.005 * best.radius):
        raise AxisRotateError(
            "The vertices fit several center lines, as a box's corners do. Select a single ring"
        )
    return _refine(cloud, best)


def _two_rings(cloud: Floats, directions: Floats, single: Fit, tilt: bool) -> Fit:
    """Two rings of different sizes around one line, if that fits far better than one size."""
    fits = [single]
    for direction in directions:
        guess = _estimate(cloud, direction)
        across = _framed(cloud, guess)[:, :2]
        radii = np.sort(lengths(across))
        outer = lengths(across) > radii[np.diff(radii).argmax()]
        # Four spokes each could be a square's corners and midpoints.
        spokes = (np.unique(normalize(across[ring]).round(2), axis=0) for ring in (outer, ~outer))
        if min(map(len, spokes)) >= 5:
            fit = _refine(cloud, guess, tilt, outer)
            if fit.error < min(0.2 * single.error, 0.02 * fit.radius):
                fits.append(fit)
    return min(fits, key=_error)


def _estimate(cloud: Floats, direction: Floats) -> Fit:
    """The circle seen along a direction, from x² + y² = 2ax + 2by + c, which is linear."""
    plane = orthonormal_basis(direction)[:2]
    seen = cloud @ plane.T
    terms = np.column_stack([2 * seen, np.ones(len(seen))])
    center = np.linalg.lstsq(terms, lengths(seen) ** 2, rcond=None)[0][:2]
    radii = lengths(seen - center)
    return Fit(center @ plane, direction, float(radii.mean()), float(radii.std()))


def _refine(cloud: Floats, fit: Fit, tilt: bool = True, outer: Mask | None = None) -> Fit:
    """Gauss-Newton steps on the true distances, which do not shrink a noisy arc's radius."""
    rings = as_float64(
        np.ones((len(cloud), 1)) if outer is None else np.column_stack([outer, ~outer])
    )
    best = fit._replace(error=math.inf)
    for _ in range(40):
        local = _framed(cloud, fit)
        radii, outward = lengths(local[:, :2]), normalize(local[:, :2])
        misses = radii - rings @ (radii @ rings / rings.sum(axis=0))
        error = math.sqrt(np.mean(misses**2))
        if error >= best.error * (1 - 1e-12):
            break
        best = fit._replace(radius=float(radii.mean()), error=error)
        slopes = np.hstack([outward, outward * local[:, 2:] * tilt, rings])
        step, plane = (
            np.linalg.lstsq(slopes, misses, rcond=None)[0],
            orthonormal_basis(fit.direction)[:2],
        )
        center, direction = (
            fit.center + step[:2] @ plane,
            normalize(fit.direction + step[2:4] @ plane),
        )
        fit = fit._replace(center=center - (center @ direction) * direction, direction=direction)
    return best


def _framed(cloud: Floats, fit: Fit) -> Floats:
    return (cloud - fit.center) @ orthonormal_basis(fit.direction).T


def _hemisphere(count: int) -> Floats:
    """Evenly spread directions, along a golden-angle spiral."""
    heights = (np.arange(count) + 0.5) / count
    angles, radii = np.arange(count) * math.pi * (3 - math.sqrt(5)), np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights])


def _error(fit: Fit) -> float:
    return fit.error
