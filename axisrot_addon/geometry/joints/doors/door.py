"""A door and its body in door space.

Door space is the space of the part's slab, so lengths are shares of its diagonal. X and Y lie in
the door's plane. Z crosses its thickness, and points away from the body if the door is shut.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, bounding_box, box_diagonal
from ...mesh_arrays import TriangleSoup
from ...sampling import Samples, crop_triangles, sample_surface
from .slabs import UP, Slab, fit_slab

# With these counts, neighboring samples are about 0.02 apart.
_PART_SAMPLES = 3000
_BODY_SAMPLES = 12_000

_BODY_RADIUS = 0.9  # The part fits within 0.5, and an open door's frame reaches about this far.
_MAX_FITTING_WIDTH = 0.2  # A slimmer neighbor, if no longer than the door, is a handle or a hinge.

TOUCHING = 0.04  # A door's clearance, and the spacing of the samples, stay below this gap.
MAX_GAP = 0.2  # Farther than this, it does not matter how far the body is.

# Gaps are measured at these places along a side. Its ends may be rounded off.
_STATIONS = np.linspace(-0.8, 0.8, 7)

# A lid that is deeper than wide still rests on a face of this share of its largest.
_MIN_SEAT_AREA = 0.4


class Side(NamedTuple):
    """One of a door's four sides: where the coordinate `across`, 0 or 1, has a sign."""

    across: int
    sign: int

    @property
    def along(self) -> int:
        return 1 - self.across

    @property
    def opposite(self) -> "Side":
        return Side(self.across, -self.sign)

    def beyond(self, points: Floats, half: Floats) -> Floats:
        """Return how far (..., 3) points are outside this side of a box, or negative inside."""
        return np.asarray(self.sign * points[..., self.across] - half[self.across])


SIDES = (Side(0, 1), Side(0, -1), Side(1, 1), Side(1, -1))


class Door(NamedTuple):
    """A part that may be a door or a lid. All but the slab is in door space.

    Attributes:
        slab: Its box.
        triangles: (t, 3, 3) corners of the part.
        surface: Samples of the part.
        fittings: (f, 3, 3) corners of small neighbors.
        body: (n, 3) points on the other neighbors.
        gaps: The mean distance from each side to the body, up to `MAX_GAP`.
    """

    slab: Slab
    triangles: Floats
    surface: Samples
    fittings: Floats
    body: Floats
    gaps: dict[Side, float]

    @property
    def half(self) -> Floats:
        return self.slab.half

    @property
    def up(self) -> Floats:
        return np.asarray(self.slab.axes @ UP)

    @property
    def is_lid(self) -> bool:
        """Whether it lies more than it stands."""
        return bool(np.abs(self.up).argmax() == 2)

    @property
    def is_open(self) -> bool:
        """Whether it stands off from its body, so that at most one side is near it."""
        nearest, second, *_ = sorted(self.gaps.values())
        return second - nearest > TOUCHING / 2 and not len(self.behind_middle)

    @property
    def behind_middle(self) -> Floats:
        """The (n, 3) points of the body that touch the inner half of the door's faces."""
        is_behind = (np.abs(self.body[:, :2]) < self.half[:2] / 2).all(axis=1)
        is_behind &= np.abs(self.body[:, 2]) < self.half[2] + TOUCHING / 2
        return np.asarray(self.body[is_behind])


def describe_door(
    part: TriangleSoup, neighbors: Sequence[TriangleSoup], carrier: TriangleSoup | None
) -> Door:
    """Put a part of unit size and its neighbors into door space. A known carrier is the body.

    A post is only a piece of the body, though: the door shuts against another.
    """
    if carrier is not None and _is_slim(carrier):
        carrier = None
    triangles = part.corners()
    surface = sample_surface(triangles, _PART_SAMPLES)
    body = _sample_body(neighbors if carrier is None else [carrier])
    slab = fit_slab(triangles, surface, body.normals)

    small = [each for each in neighbors if each is not carrier and _is_fitting(each, slab)]
    if small and carrier is None:
        body = _sample_body([each for each in neighbors if not _is_fitting(each, slab)])
    slab = _facing_outward(slab, slab.to_local(body.points))
    body_points = slab.to_local(body.points)
    local_surface = Samples(
        slab.to_local(surface.points), surface.normals @ slab.axes.T, surface.area / slab.size**2
    )
    gaps = {side: _gap(side, slab.half, body_points) for side in SIDES}
    fittings = slab.to_local(_joined(small))
    return Door(slab, slab.to_local(triangles), local_surface, fittings, body_points, gaps)


def _sample_body(soups: Sequence[TriangleSoup]) -> Samples:
    nearby = crop_triangles(_joined(soups), np.zeros(3), _BODY_RADIUS)
    return sample_surface(nearby, _BODY_SAMPLES)


def _is_fitting(neighbor: TriangleSoup, slab: Slab) -> bool:
    """Tell whether a neighbor is a knob or a bar on a slab's face, and not a post beside it."""
    middle = slab.to_local(bounding_box(neighbor.points).mean(axis=0))
    is_beside = np.delete(np.abs(middle) > slab.half, slab.half.argmin()).any()
    return not is_beside and box_diagonal(neighbor.points) <= 1 and _is_slim(neighbor)


def _is_slim(neighbor: TriangleSoup) -> bool:
    offsets = neighbor.points - neighbor.points.mean(axis=0)
    _, principal = np.linalg.eigh(offsets.T @ offsets)
    return box_diagonal(offsets @ principal[:, :2]) < _MAX_FITTING_WIDTH


def _joined(soups: Sequence[TriangleSoup]) -> Floats:
    return np.concatenate([np.empty((0, 3, 3)), *(soup.corners() for soup in soups)])


def _facing_outward(slab: Slab, body: Floats) -> Slab:
    """Reorder a slab's axes for door space, given (n, 3) points of the body in its own space."""
    near = body[(np.abs(body) < slab.half + TOUCHING).all(axis=1)]
    thinnest_first = np.argsort(slab.half)
    seats = (axis for axis in thinnest_first if _is_seated(axis, slab.half, near))
    thick = next(seats, thinnest_first[0])
    order = [(thick + 1) % 3, (thick + 2) % 3, thick]
    axes = slab.axes[order]
    half = slab.half[order]

    body = body[:, order]
    is_behind = (np.abs(body[:, :2]) < half[:2] + TOUCHING).all(axis=1)
    if np.sign(body[is_behind, 2]).sum() > 0:
        axes = -axes
    return slab._replace(axes=axes, half=half)


def _is_seated(axis: int, half: Floats, body: Floats) -> bool:
    """Tell whether the body touches all four edges of a broad face that is square to an axis."""
    if half.min() < _MIN_SEAT_AREA * half[axis]:
        return False
    order = [(axis + 1) % 3, (axis + 2) % 3, axis]
    face_half = half[order] * (1, 1, 0)
    for height in (half[axis], -half[axis]):
        from_face = body[:, order] - (0, 0, height)
        if all(_gap(side, face_half, from_face) < TOUCHING for side in SIDES):
            return True
    return False


def _gap(side: Side, half: Floats, body: Floats) -> float:
    """Return the mean distance from a box's side to the nearest of (n, 3) points."""
    squared = distances_from_side(side, half, body) ** 2
    is_near = squared < MAX_GAP**2
    offsets = body[is_near, side.along] - half[side.along] * _STATIONS[:, None]
    nearest = (squared[is_near] + offsets**2).min(axis=1, initial=MAX_GAP**2)
    return float(np.sqrt(nearest).mean())


def distances_from_side(side: Side, half: Floats, points: Floats) -> Floats:
    """Return the (n,) distances of (n, 3) points from a box's side, were it endlessly long."""
    beyond_faces = np.maximum(np.abs(points[:, 2]) - half[2], 0)
    return np.asarray(np.hypot(side.beyond(points, half), beyond_faces))
