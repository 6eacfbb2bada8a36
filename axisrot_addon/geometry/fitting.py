"""Fitting a center line to points on a circle, a cylinder's wall, or any surface of revolution.

Kåsa's algebraic circle fit gives a first guess, and Gauss-Newton steps refine it. In the private
functions, `points` are (n, 3) and, unless they are a subset, centered on their mean. Their
principal axes come from a singular value decomposition, and a spread is the standard deviation
along one of those.
"""

import math
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..core import AxisRotateError
from .arrays import Floats, Ints, Mask, as_float64, lengths, normalize, orthonormal_basis
from .tolerances import FLOAT32_ERROR

# Errors, as shares of the radius.
_GOOD_ERROR = 0.005  # A fit this close needs no other kind of shape to be tried.
_MAX_TWO_RING_ERROR = 0.02  # Stricter than for one ring, because two radii fit more by chance.
_MAX_ERROR = 0.05  # Beyond this, the points are not round.

# Shares of the largest spread.
_ROUNDING = 1e-6  # What single precision does to points near the origin.
_COLLINEAR = 1e-5  # A row that is no wider is straight, but for rounding and editing.
_RING_TOLERANCE = 1e-4  # The heights and radii within one modeled ring agree to this.

# Shares of the middle spread, which is how far an arc bulges.
_ALWAYS_PLANAR = 0.01  # Points this thin are a ring, however exactly they fit.
_NEVER_PLANAR = 0.25  # Points this thick are a wall, however noisy they are.
_MAX_ERROR_PER_BULGE = 0.3  # A huge circle passes near any nearly straight row.

_PLANAR_ERRORS = 3  # In between, a thickness of so many times the fit's error is only noise.
_MIN_RING_POINTS = 5  # Four could be a square's corners, or its midpoints.
_MIN_CYLINDER_POINTS = 6  # A cylinder has five degrees of freedom, so five points fit several.
_TWO_RING_GAIN = 0.2  # Two rings must cut the error of one to this share.
_SPOKE_DECIMALS = 2  # Unit vectors that agree to so many decimals are one spoke.

# The search for a cylinder's direction.
_SAMPLE_SIZE = 300  # Points: enough to rank guesses, whatever the size of the mesh.
_TRIAL_DIRECTIONS = 150  # About 12° apart.
_REFINED_GUESSES = 8
_SAME_DIRECTION_COSINE = 0.95  # Fits within 18° have found the same line.
_TIED_ERROR_RATIO = 1.1  # Another line whose error is within this ratio is just as good.

_MAX_ITERATIONS = 40
_MIN_IMPROVEMENT = 1e-12  # A smaller share of the error is double precision's rounding.

_BY_ERROR = attrgetter("error")


class Fit(NamedTuple):
    """A center line, and how well points fit around it."""

    center: Floats  # (3,) a point on the line
    direction: Floats  # (3,) of unit length, with either sign
    radius: float  # The points' mean distance from the line.
    error: float  # The root mean square of the points' distances from the fitted surface.


def fit_center_line(points: Floats) -> Fit:
    """Return the center line of (n, 3) points on a ring, an arc, a wall or a turned shape.

    Raises:
        AxisRotateError: They are too few, in a line, not round, or round about several lines.
    """
    if len(points) < 3:
        raise AxisRotateError(
            f"A circle needs 3 vertices or more, not {len(points)}. Select more of it"
        )
    centroid = points.mean(axis=0)
    centered = points - centroid
    _, spreads, axes = np.linalg.svd(centered / math.sqrt(len(centered)), full_matrices=False)
    noise = _ROUNDING * spreads[0] + FLOAT32_ERROR * lengths(centroid)
    if spreads[1] <= _COLLINEAR * spreads[0] + noise:
        raise AxisRotateError(
            "The vertices are in a straight line, so they have no center. Select a curved row"
        )

    ring_tolerance = _RING_TOLERANCE * spreads[0] + noise
    try:
        fit = _fit_ring_or_wall(centered, spreads, axes, noise)
    except AxisRotateError:
        revolution = _fit_revolution(centered, axes, ring_tolerance)
        if revolution is None:
            raise
        fit = revolution
    if fit.error > _GOOD_ERROR * fit.radius:
        fit = _fit_revolution(centered, axes, ring_tolerance) or fit
    return fit._replace(center=centroid + fit.center)


def fit_circle_2d(points: Floats) -> tuple[Floats, Floats]:
    """Fit a circle to (n, 2) points near the origin, by Kåsa's algebraic method.

    The circle around (a, b) is x² + y² = 2ax + 2by + c, which is linear in a, b and c.

    Returns:
        The (2,) center, and the (n,) distances of the points from it.
    """
    terms = np.column_stack([2 * points, np.ones(len(points))])
    solution = np.linalg.lstsq(terms, lengths(points) ** 2, rcond=None)[0]
    center = solution[:2]
    return center, lengths(points - center)


def _fit_ring_or_wall(points: Floats, spreads: Floats, axes: Floats, noise: float) -> Fit:
    """Fit one circle, a cylinder or two coaxial circles, or refuse.

    Args:
        spreads, axes: The (3,) spreads and the (3, 3) principal axes as rows, the widest first.
        noise: The distance by which rounding may have moved a point.
    """
    _, bulge, thickness = spreads
    fit = _refine(points, _circle_along(points, axes[2]), can_tilt=False)
    scatter = max(_PLANAR_ERRORS * fit.error, _ALWAYS_PLANAR * bulge) + noise
    is_planar = thickness <= min(_NEVER_PLANAR * bulge, scatter)
    if not is_planar:
        fit = _fit_cylinder(points, axes, noise)
    if fit.error > _GOOD_ERROR * fit.radius:
        directions = axes[2:] if is_planar else axes
        fit = _fit_two_rings(points, directions, fit, can_tilt=not is_planar)

    if fit.error > min(_MAX_ERROR * fit.radius, _MAX_ERROR_PER_BULGE * bulge):
        raise AxisRotateError(
            f"The vertices are not round: they miss the best circle by "
            f"{fit.error / spreads[0]:.1%} of their spread. "
            "Select only a ring, an arc or a turned shape"
        )
    return fit


def _fit_revolution(points: Floats, axes: Floats, tolerance: float) -> Fit | None:
    """Fit a shape made of rings, such as a torus or a vase, if just one of (3, 3) axes suits."""
    attempts = [_fit_rings_along(points, direction, tolerance) for direction in axes]
    fits = [fit for fit in attempts if fit is not None]
    return fits[0] if len(fits) == 1 else None


def _fit_rings_along(points: Floats, direction: Floats, tolerance: float) -> Fit | None:
    """Return a line along a direction around which all points lie in rings, if there is one."""
    heights = points @ direction
    levels = _split_at_gaps(np.zeros(len(points), dtype=int), heights, tolerance)

    # Whole rings are centered on the centroid. For partial ones, try the circles through the
    # lowest, the highest and the fullest level.
    centers: list[Floats] = [np.zeros(3)]
    for level in (0, levels.max(), np.bincount(levels).argmax()):
        centers.append(_circle_along(points[levels == level], direction).center)

    for center in centers:
        radii = lengths(np.cross(points - center, direction))
        rings = _split_at_gaps(levels, radii, tolerance)
        counts = np.bincount(rings)
        ring_radii = np.bincount(rings, radii) / counts
        residuals = radii - ring_radii[rings]
        is_ring_or_pole = (counts >= _MIN_RING_POINTS) | (ring_radii <= tolerance)
        if is_ring_or_pole.all() and np.abs(residuals).max() <= tolerance:
            return Fit(center, direction, float(radii.mean()), float(residuals.std()))
    return None


def _split_at_gaps(labels: Ints, values: Floats, tolerance: float) -> Ints:
    """Return (n,) labels that split each labeled group wherever its sorted values have a gap."""
    order = np.lexsort((values, labels))
    starts_group = (np.diff(labels[order]) > 0) | (np.diff(values[order]) > tolerance)
    sorted_labels = np.append(0, np.cumsum(starts_group))
    return sorted_labels[np.argsort(order)]


def _fit_cylinder(points: Floats, axes: Floats, noise: float) -> Fit:
    """Fit a cylinder from many starting directions, since no principal axis need be its own."""
    if len(points) < _MIN_CYLINDER_POINTS:
        raise AxisRotateError(
            "These few vertices are not in one plane, so they fit many center lines. "
            "Select one ring, or more of the wall"
        )
    shuffled = np.random.default_rng(0).permutation(len(points))
    sample = points[shuffled[:_SAMPLE_SIZE]]
    trials = [_circle_along(sample, direction) for direction in _hemisphere(_TRIAL_DIRECTIONS)]
    guesses = sorted(trials, key=_BY_ERROR)[:_REFINED_GUESSES]
    guesses += [_circle_along(sample, direction) for direction in axes]
    best, *others = sorted((_refine(sample, guess) for guess in guesses), key=_BY_ERROR)

    rivals = [fit for fit in others if abs(fit.direction @ best.direction) < _SAME_DIRECTION_COSINE]
    tied_error = min(_TIED_ERROR_RATIO * best.error + noise, _GOOD_ERROR * best.radius)
    if rivals and rivals[0].error <= tied_error:
        raise AxisRotateError(
            "The vertices fit several center lines, as a box's corners do. Select a single ring"
        )
    return _refine(points, best)


def _fit_two_rings(points: Floats, directions: Floats, single: Fit, can_tilt: bool) -> Fit:
    """Fit two radii around one of (k, 3) directions, or keep `single` unless it is far worse."""
    fits = [single]
    for direction in directions:
        guess = _circle_along(points, direction)
        radial = _to_local(points, guess)[:, :2]
        radii = lengths(radial)
        ascending = np.sort(radii)
        is_outer = radii > ascending[np.diff(ascending).argmax()]  # Split at the widest gap.
        spokes = min(_count_spokes(radial[is_outer]), _count_spokes(radial[~is_outer]))
        if spokes >= _MIN_RING_POINTS:
            fit = _refine(points, guess, can_tilt, is_outer)
            if fit.error < min(_TWO_RING_GAIN * single.error, _MAX_TWO_RING_ERROR * fit.radius):
                fits.append(fit)
    return min(fits, key=_BY_ERROR)


def _count_spokes(radial: Floats) -> int:
    """Count the distinct directions among (n, 2) vectors."""
    return len(np.unique(normalize(radial).round(_SPOKE_DECIMALS), axis=0))


def _circle_along(points: Floats, direction: Floats) -> Fit:
    """Fit a circle to the points as they are seen along a unit direction."""
    plane = orthonormal_basis(direction)[:2]
    center, radii = fit_circle_2d(points @ plane.T)
    return Fit(center @ plane, direction, float(radii.mean()), float(radii.std()))


def _refine(points: Floats, fit: Fit, can_tilt: bool = True, is_outer: Mask | None = None) -> Fit:
    """Improve a fit by Gauss-Newton steps on true distances, which do not shrink a noisy arc.

    Args:
        can_tilt: Whether the direction may change, as well as the center.
        is_outer: (n,) which points are on the larger of two rings, if there are two.
    """
    membership: Floats = np.ones((len(points), 1))  # (n, rings): 1 where a point is on a ring
    if is_outer is not None:
        membership = as_float64(np.column_stack([is_outer, ~is_outer]))

    best = fit._replace(error=math.inf)
    for _ in range(_MAX_ITERATIONS):
        local = _to_local(points, fit)
        radii = lengths(local[:, :2])
        ring_radii = radii @ membership / membership.sum(axis=0)
        residuals = radii - membership @ ring_radii
        error = math.sqrt(np.mean(residuals**2))
        if error >= best.error * (1 - _MIN_IMPROVEMENT):
            break
        best = fit._replace(radius=float(radii.mean()), error=error)

        # The unknowns: two for the center's shift, two for the tilt, and each ring's radius.
        outward = normalize(local[:, :2])
        jacobian = np.hstack([outward, outward * local[:, 2:] * can_tilt, membership])
        step = np.linalg.lstsq(jacobian, residuals, rcond=None)[0]
        plane = orthonormal_basis(fit.direction)[:2]
        direction = normalize(fit.direction + step[2:4] @ plane)
        center = fit.center + step[:2] @ plane
        center = center - (center @ direction) * direction  # Stay level with the centroid.
        fit = fit._replace(center=center, direction=direction)
    return best


def _to_local(points: Floats, fit: Fit) -> Floats:
    """Return the points in a frame whose Z axis is the fit's line."""
    return (points - fit.center) @ orthonormal_basis(fit.direction).T


def _hemisphere(count: int) -> Floats:
    """Return (count, 3) evenly spread directions, along a Fibonacci (golden-angle) spiral."""
    heights = (np.arange(count) + 0.5) / count
    azimuths = np.arange(count) * math.pi * (3 - math.sqrt(5))
    radii = np.sqrt(1 - heights**2)
    return np.column_stack([radii * np.cos(azimuths), radii * np.sin(azimuths), heights])
