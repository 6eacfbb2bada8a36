"""The contact patch of two parts: where they touch, or come closest across a clearance.

It is found among samples spread by area, so that each piece of it counts by its size, however
finely it is cut. Lengths are in part diagonals.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    bounding_box,
    cross_rows,
    dot_rows,
    lengths,
    normalize,
    orthonormal_basis,
)
from ..sampling import Samples, crop_triangles, sample_surface
from ..tolerances import TINY
from .rounds import distances_to_line

# Every sample is compared with every other, so there are few: first all over, then up close.
_SAMPLES = 1200
_MAX_PATCH_POINTS = 250
_DISTANCES_AT_ONCE = 100_000  # So many stay in the processor's cache.

# How much wider than the narrowest gap a gap may be, in the rough pass and in the close one.
_ROUGH_SLACK = 0.03
_SLACK = 0.01

# In the close pass, so many samples may be nearer than the clearance, as at a corner that grazes.
_STRAYS = 12

# The sines of the angle between a surface and its motion at which it slides, and is blocked.
# The faces of an octagon are up to 22° off their circle, and must mostly slide.
_SLIDING_SINE = 0.2
_BLOCKED_SINE = 0.6

# Normals within 3° belong to one flat face.
_FLAT_COSINE = math.cos(math.radians(3))

# The fit of an axis: its passes of reweighting, the sine at which a normal counts half, and the
# pull toward the patch's middle, which is weak enough to decide only where normals do not.
_FIT_PASSES = 5
_OUTLIER_SINE = 0.15
_PULL_TO_MIDDLE = 0.02


class Patch(NamedTuple):
    """Where a part meets a neighbor.

    Attributes:
        points: (n, 3) points spread evenly over the part's side of the patch.
        normals: (2, n, 3) unit normals, of either sign: the part's, and the neighbor's opposite.
        gap: The narrowest distance between them.
    """

    points: Floats
    normals: Floats
    gap: float

    def distances(self, points: Floats) -> Floats:
        """Return the (m,) distances of (m, 3) points from the patch."""
        return lengths(points - self.points[nearest_rows(points, self.points)])

    def radius(self, center: Floats, direction: Floats) -> float:
        """Return the patch's mean distance from a line."""
        return float(distances_to_line(self.points, center, direction).mean())

    def centering(self, center: Floats, direction: Floats) -> float:
        """Return 1 if the patch lies evenly around a line, down to 0 if it is all to one side."""
        offset = distances_to_line(self.points.mean(axis=0), center, direction)
        return float(1 - offset / (self.radius(center, direction) + TINY))

    def slippage(self, center: Floats, direction: Floats) -> float:
        """Return the share of the patch that a turn around a line slides along itself."""
        motions = normalize(cross_rows(self.points - center, direction))
        sines = np.abs(dot_rows(self.normals, motions))
        slides = np.interp(sines, (_SLIDING_SINE, _BLOCKED_SINE), (1, 0))
        # One smooth side is enough to turn, as for a shaft sunk into a box. Two are better.
        return float((slides.max(axis=0).mean() + slides.mean()) / 2)

    def own_axes(self) -> list[tuple[Floats, Floats]]:
        """Return the center and direction of the patch as a flat face, and as a sleeve."""
        normals = self.normals.reshape(-1, 3)
        is_alike = np.abs(normals @ normals.T) > _FLAT_COSINE
        flat = normals[is_alike[is_alike.sum(axis=1).argmax()]]
        face_normal = _principal_directions(flat)[-1]

        weights: Floats = np.ones(len(normals))
        for _ in range(_FIT_PASSES):
            along_sleeve = _principal_directions(normals * weights[:, None])[0]
            weights = _cauchy_weights(normals @ along_sleeve)
        return [(self._pivot(direction), direction) for direction in (face_normal, along_sleeve)]

    def _pivot(self, direction: Floats) -> Floats:
        """Return the point, seen along a direction, that the normals' lines pass closest to.

        This is iteratively reweighted least squares, as for a surface of revolution.
        """
        middle: Floats = self.points.mean(axis=0)
        plane = orthonormal_basis(direction)[:2]
        points = np.tile((self.points - middle) @ plane.T, (2, 1))
        tangents = cross_rows(self.normals.reshape(-1, 3), direction) @ plane.T
        pull = _PULL_TO_MIDDLE * len(points) * np.eye(2)
        pivot: Floats = np.zeros(2)
        for _ in range(_FIT_PASSES):
            weights = _cauchy_weights(dot_rows(tangents, normalize(points - pivot)))
            weighted = tangents.T * weights
            pivot = np.linalg.solve(
                weighted @ tangents + pull, weighted @ dot_rows(tangents, points)
            )
        return np.asarray(middle + pivot @ plane)


def contact_patch(part: Floats, neighbor: Floats) -> Patch | None:
    """Find where two sets of (t, 3, 3) triangles are closest, or None if one has no area there."""
    patch = _closest(part, neighbor, _ROUGH_SLACK)
    if patch is None:
        return None
    low, high = bounding_box(patch.points)
    center = (low + high) / 2
    radius = float(lengths(patch.points - center).max()) + 2 * _ROUGH_SLACK
    close_part = crop_triangles(part, center, radius)
    close_neighbor = crop_triangles(neighbor, center, radius)
    return _closest(close_part, close_neighbor, _SLACK, _STRAYS) or patch


def nearest_rows(points: Floats, targets: Floats) -> Ints:
    """Return the row of the nearest of a few (m, 3) targets to each of (n, 3) points."""
    # This is the squared distance, less the point's own square, as one matrix product.
    padded_points = np.column_stack([points, np.ones(len(points))]).astype(np.float32)
    padded_targets = np.vstack([-2 * targets.T, dot_rows(targets, targets)]).astype(np.float32)
    block_count = len(points) * len(targets) // _DISTANCES_AT_ONCE + 1
    blocks = np.array_split(padded_points, block_count)
    return np.concatenate([(block @ padded_targets).argmin(axis=1) for block in blocks])


def gaps_to(points: Floats, surface: Samples) -> tuple[Floats, Ints]:
    """Return the (n,) distances of (n, 3) points from a surface, and its (n,) nearest samples.

    Each sample stands for a small disk, so that a point between samples is on the surface too.
    """
    rows = nearest_rows(points, surface.points)
    offsets = points - surface.points[rows]
    heights = dot_rows(offsets, surface.normals[rows])
    sideways = lengths(cross_rows(offsets, surface.normals[rows]))
    beyond_disk = np.maximum(sideways - math.sqrt(surface.area), 0)
    return np.hypot(heights, beyond_disk), rows


def _closest(part: Floats, neighbor: Floats, slack: float, strays: int = 0) -> Patch | None:
    """Return the part's samples whose gap is within `slack` of the narrowest, but for `strays`."""
    own = sample_surface(part, _SAMPLES)
    other = sample_surface(neighbor, _SAMPLES)
    if not own.area or not other.area:
        return None
    gaps, opposite = gaps_to(own.points, other)
    gap = float(np.sort(gaps)[strays])
    rows = np.flatnonzero(gaps <= gap + slack)
    rows = rows[:: len(rows) // _MAX_PATCH_POINTS + 1]
    normals = np.stack([own.normals[rows], other.normals[opposite[rows]]])
    return Patch(own.points[rows], normals, gap)


def _principal_directions(vectors: Floats) -> Floats:
    """Return (3, 3) unit rows, from the one that (n, 3) vectors follow least to the most."""
    return np.asarray(np.linalg.eigh(vectors.T @ vectors)[1].T)


def _cauchy_weights(sines: Floats) -> Floats:
    return np.asarray(1 / (1 + (sines / _OUTLIER_SINE) ** 2))
