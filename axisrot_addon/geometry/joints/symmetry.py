"""Axes of rotational symmetry: of a wheel, of a rotor's blades, and of a circle of bolts.

Lengths are in part diagonals.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, area_vectors, cross_rows, lengths, orthonormal_basis
from ..sampling import Samples
from .patch import gaps_to
from .rounds import AxleCandidate, to_circumcenters

# An outline is round if its least width, from the axis, is this share of its greatest.
# An octagon has 0.92. Widths are measured in 24 directions, on a bounded number of vertices.
_ROUND_OUTLINE = 0.9
_OUTLINE_ANGLES = np.arange(24) * math.tau / 24
_MAX_OUTLINE_POINTS = 20_000

# Any count of blades up to ten is a multiple of one of these. With more, the outline is round.
_BLADE_COUNTS = (3, 4, 5, 7, 2)

# Between blades, the outline falls below this share of their length. A square keeps 0.71.
_BLADE_GAP = 0.6

# A turned rotor lies on itself if most of some probes are this close, as hand-made blades are.
_PROBES = 200
_MATCH_DISTANCE = 0.015
_MATCH_SHARE = 0.9
_PROBE_BATCHES = 5  # One batch is twice the misses allowed, so it mostly rules out a wrong count.

# Bolts of one circle are parallel within 2°, and equally thick and spaced within these shares.
_PARALLEL_COSINE = math.cos(math.radians(2))
_SAME_THICKNESS = 0.15
_SAME_SPACING = 0.04
_MAX_BOLTS = 16  # Every three of them are tried.


class Symmetry(NamedTuple):
    """An axis of the whole part.

    Attributes:
        center, direction: (3,) point and (3,) unit direction.
        blades: A count that divides the number of its blades, or 0 if its outline is round.
    """

    center: Floats
    direction: Floats
    blades: int


def symmetry_of(
    triangles: Floats, samples: Samples, rounds: Sequence[AxleCandidate]
) -> Symmetry | None:
    """Find the axis around which a whole part is round, or repeats itself as a rotor does.

    Args:
        triangles: (t, 3, 3) corners of the part.
        samples: Points spread over them.
        rounds: Its strongest center lines, which are more exact than its axes of inertia.
    """
    centroid, principal = _surface_moments(triangles)
    corners = triangles[:: 3 * len(triangles) // _MAX_OUTLINE_POINTS + 1].reshape(-1, 3)
    lines = [(each.center, each.direction) for each in rounds]
    lines += [(centroid, direction) for direction in principal]
    for center, direction in lines:
        if _has_round_outline(corners - center, direction):
            return Symmetry(center + (centroid - center) @ direction * direction, direction, 0)

    # A rotor is flattest along its axis, but a long hub can outweigh two narrow blades.
    for direction in principal[:2]:
        blades = _blade_count(samples, centroid, direction)
        if blades:
            return Symmetry(centroid, direction, blades)
    return None


def bolt_circles(rounds: Sequence[AxleCandidate]) -> list[tuple[Floats, Floats]]:
    """Return the center and direction of each ring of three or more like, evenly spaced rounds."""
    if not rounds:
        return []
    centers = np.array([each.center for each in rounds])
    directions = np.array([each.direction for each in rounds])
    radii = np.array([each.votes.radii.min() for each in rounds])
    circles = []
    is_left = np.ones(len(rounds), dtype=bool)
    while is_left.any():
        first = is_left.argmax()
        is_alike = is_left & (np.abs(directions @ directions[first]) > _PARALLEL_COSINE)
        is_alike &= np.abs(radii - radii[first]) <= _SAME_THICKNESS * radii[first]
        is_left &= ~is_alike
        center = _ring_center(centers[is_alike][:_MAX_BOLTS], directions[first])
        if center is not None:
            circles.append((center, directions[first]))
    return circles


def _ring_center(bolts: Floats, direction: Floats) -> Floats | None:
    """Return the center of the regular polygon that has most of (n, 3) bolts as its corners."""
    if len(bolts) < 3:
        return None
    heights = bolts @ direction
    bolts = bolts - np.outer(heights - heights.mean(), direction)
    a, b, c = bolts[np.array(list(itertools.combinations(range(len(bolts)), 3))).T]
    inward = to_circumcenters(b - a, c - a)
    centers = a + inward
    radii = lengths(inward)
    spokes = bolts - centers[:, None]
    is_on_ring = np.abs(lengths(spokes) - radii[:, None]) < _SAME_SPACING * radii[:, None]

    # The corners of a regular n-gon, as unit complex numbers, all have the same nth power.
    counts = is_on_ring.sum(axis=1)
    x, y, _ = orthonormal_basis(direction)
    powers = np.exp(1j * counts[:, None] * np.arctan2(spokes @ y, spokes @ x))
    is_regular = np.abs((powers * is_on_ring).sum(axis=1)) > (1 - _SAME_SPACING) * counts
    is_regular &= counts >= 3
    is_regular &= lengths((spokes * is_on_ring[..., None]).sum(axis=1)) < radii / 2  # All around.
    if not is_regular.any():
        return None
    return np.asarray(centers[(counts * is_regular).argmax()])


def _surface_moments(triangles: Floats) -> tuple[Floats, Floats]:
    """Return a surface's (3,) centroid, and (3, 3) principal directions, the flattest first."""
    areas = lengths(area_vectors(triangles))
    shares = areas / areas.sum()
    corners = triangles.reshape(-1, 9)
    centroid = (shares @ corners).reshape(3, 3).mean(axis=0)
    # A triangle's second moment is (sum of all products of corners + sum of their squares) / 12.
    products = ((corners.T * shares) @ corners).reshape(3, 3, 3, 3)
    second_moment = (products.sum(axis=(0, 2)) + products.trace(axis1=0, axis2=2)) / 12
    covariance = second_moment - np.outer(centroid, centroid)
    return centroid, np.linalg.eigh(covariance)[1].T


def _has_round_outline(offsets: Floats, direction: Floats) -> bool:
    """Tell whether the convex hull of (n, 3) offsets from an axis looks round along it."""
    x, y, _ = orthonormal_basis(direction)
    spokes = np.outer(np.cos(_OUTLINE_ANGLES), x) + np.outer(np.sin(_OUTLINE_ANGLES), y)
    widths = (spokes @ offsets.T).max(axis=1)
    return bool(widths.min() > _ROUND_OUTLINE * widths.max())


def _blade_count(samples: Samples, center: Floats, direction: Floats) -> int:
    """Return n if a part has gaps in its outline and an nth of a turn maps it to itself, or 0."""
    x, y, _ = orthonormal_basis(direction)
    offsets = samples.points - center
    radii = np.hypot(offsets @ x, offsets @ y)
    sector_count = len(_OUTLINE_ANGLES)
    sectors = (np.arctan2(offsets @ y, offsets @ x) / math.tau * sector_count) % sector_count
    reached_sectors = np.unique(sectors[radii > _BLADE_GAP * radii.max()].astype(int))
    if len(reached_sectors) >= sector_count:
        return 0

    probes = offsets[:: len(offsets) // _PROBES + 1]
    along = np.outer(probes @ direction, direction)
    sideways = cross_rows(direction, probes)
    for count in _BLADE_COUNTS:
        angle = math.tau / count
        turned = along + math.cos(angle) * (probes - along) + math.sin(angle) * sideways
        if _lie_on(center + turned, samples):
            return count
    return 0


def _lie_on(probes: Floats, surface: Samples) -> bool:
    """Tell whether most of (n, 3) probes lie on a surface, and stop once too many miss."""
    misses = 0
    for start in range(_PROBE_BATCHES):
        gaps, _ = gaps_to(probes[start::_PROBE_BATCHES], surface)
        misses += int(np.count_nonzero(gaps >= _MATCH_DISTANCE))
        if misses >= (1 - _MATCH_SHARE) * len(probes):
            return False
    return True
