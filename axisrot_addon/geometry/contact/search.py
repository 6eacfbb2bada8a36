"""The search for the first contact, and the rules for contact that is there at the start.

A part may slide along what it touches at the start, but not push into it. What it already cuts
through is excused: a pin near the axis altogether, and a plane that it is sunk in (a door set a
little into the floor) until a corner lands on that plane from the open side.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core import Rotation
from ...core.vectors import frame
from ..arrays import Floats, Ints, Mask, as_float64, dot_rows, lengths
from ..mesh_arrays import TriangleSoup
from ..tolerances import FLOAT32_ERROR
from .bvh import HEIGHT, RADIUS, Boxes, BoxTree, candidate_pairs, cylindrical_boxes
from .clearance import angle_with_gap
from .touches import find_touches
from .triangles import intersect, normals, plane_distances, projects_inside, rotate_z

PairBatches = list[tuple[Ints, Ints]]  # Indices of moving and of fixed triangles, pair by pair.

# Angles, in radians.
_SAME_ANGLE = 1e-5  # Touches this close together are simultaneous, but for rounding.
_MIN_IMPROVEMENT = 1e-7  # Looking only for touches this much sooner prunes the ties.
_START_ANGLE = 1e-4  # Boxes that meet within this may hold triangles that touch at the start.
_PROBE_ANGLE = math.radians(1)  # A trial turn, which makes a push deeper than the tolerance.
_SHORT_PROBE_DIVISOR = 30  # A second, shorter trial catches what the first passes right through.

# Shares of the moving part's size.
_SURFACE_ERROR = 2e-6  # How far several roundings to single precision may move a surface.
_MAX_PIN_RADIUS = 0.25  # What reaches farther from the axis is no hinge pin.
_COPLANAR = 1e-4  # Generous, because one triangle's plane is extended over the whole scene.
_SHEET_THICKNESS = 1e-5  # A part that is thinner is a flat sheet, but for rounding.

_POSITION_ERROR = 3e-7  # Single precision's error, as a share of the distance from the origin.
_FREE_HINGE_RADIUS = 0.25  # The share of the part's largest radius that a free hinge ignores.
_PIN_MARGIN = 1.01  # Takes in the pin's other triangles, whose radii differ slightly.
_MAX_SUNK_PLANES = 32  # Each costs a pass over all fixed points, and a curved surface has many.


class Contact(NamedTuple):
    """What stops a turn."""

    angle: float  # How far it can turn, the gap allowed for: in radians, and never negative.
    obstacle: int  # The fixed triangle that stops it.
    overlapped: int | None  # A fixed triangle that it cuts through from the start, if any.


def first_contact(
    moving: TriangleSoup,
    fixed: TriangleSoup,
    limit: Rotation,
    gap: float = 0.0,
    progress: Callable[[float], None] = lambda share: None,
    free_hinge: bool = False,
) -> Contact | None:
    """Return what stops the moving triangles on their way to `limit`, if anything does.

    Args:
        moving, fixed: Triangles in world space.
        limit: The axis, and the signed angle at which to give up.
        gap: The distance to leave at the place of the touch.
        progress: Is told the share of the search that is done, from 0 to 1.
        free_hinge: Ignore contact near the axis, where a modeled hinge's own pieces rub.
    """
    axis = limit.axis if limit.signed_angle > 0 else limit.axis.flipped()
    basis = as_float64(frame(axis.direction))
    centroid = moving.points.mean(axis=0)
    origin = centroid - axis.offset(centroid)
    moving = moving._replace(points=(moving.points - origin) @ basis.T)
    fixed = fixed._replace(points=(fixed.points - origin) @ basis.T)
    search = _ContactSearch(moving, fixed, float(lengths(origin)), progress, free_hinge)
    return search.run(min(abs(limit.angle), math.tau), gap)


class _Touch(NamedTuple):
    angle: float
    radius: float
    obstacle: int
    point: Floats  # (3,)


class _ContactSearch:
    """One search, in the frame where the axis is Z.

    Attributes:
        size: The moving part's largest distance from the frame's origin.
        free_radius: Contact nearer than this to the axis is ignored.
        tolerance: (n,) for each fixed triangle, the distance that counts as touching it.
        can_block: (n,) the fixed triangles that are neither only slid along, nor a hinge pin.
        in_range: (n,) those among the heights and radii that the part sweeps.
        is_sunk_in: (n,) those in a plane that the part cuts through from the start.
    """

    def __init__(
        self,
        moving: TriangleSoup,
        fixed: TriangleSoup,
        distance_from_world_origin: float,
        progress: Callable[[float], None],
        free_hinge: bool,
    ) -> None:
        self.moving = moving
        self.fixed = fixed
        self.progress = progress
        self.size = float(lengths(moving.points).max())
        largest_radius = float(lengths(moving.points[:, :2]).max())
        self.free_radius = _FREE_HINGE_RADIUS * largest_radius if free_hinge else 0.0

        # Single precision blurs a surface, the more the farther it extends.
        moving_error = _SURFACE_ERROR * self.size + _POSITION_ERROR * distance_from_world_origin
        fixed_extents = lengths(fixed.points).take(fixed.triangles.T).max(axis=0)
        self.tolerance = moving_error + FLOAT32_ERROR * fixed_extents
        self.moving_boxes = cylindrical_boxes(*moving, np.full(len(moving.triangles), moving_error))
        self.fixed_boxes = cylindrical_boxes(*fixed, self.tolerance)

        part_low = self.moving_boxes.low.min(axis=1)
        part_high = self.moving_boxes.high.max(axis=1)
        low, high = self.fixed_boxes
        # What does not reach in between the moving part's two ends can only be slid along.
        self.can_block = (low[HEIGHT] < part_high[HEIGHT]) & (high[HEIGHT] > part_low[HEIGHT])
        self.in_range = self.can_block & (low[RADIUS] < part_high[RADIUS])
        self.in_range &= high[RADIUS] > max(part_low[RADIUS], self.free_radius)
        self.is_sunk_in = np.zeros(len(fixed.triangles), dtype=bool)

    def run(self, limit: float, gap: float) -> Contact | None:
        """Return the first contact within `limit` radians, if any."""
        if not self.in_range.any():
            return None
        self.trees = (
            BoxTree(self.moving_boxes, np.arange(len(self.moving.triangles))),
            BoxTree(self.fixed_boxes, np.flatnonzero(self.in_range)),
        )
        at_start = self._pairs_at_start()
        overlapped = self._excuse_overlaps(at_start)
        touch = self._first_touch(limit + _SAME_ANGLE, prefer_outermost=gap > 0)

        # Until the first new touch, what cuts through what cannot change. So one look just
        # after the start tells whether a contact there is being pushed into.
        probe = min(_PROBE_ANGLE, (touch.angle if touch else limit) / 2)
        pushed = self._first_pushed_into(at_start, probe)
        if pushed is not None:
            return Contact(0.0, pushed, overlapped)
        if touch is None:
            return None
        angle = self._angle_with_gap(touch, gap) if gap else touch.angle
        return Contact(min(limit, angle), touch.obstacle, overlapped)

    def _pairs_at_start(self) -> PairBatches:
        """Return the pairs that may touch before any turn: the first quarter of the work."""
        batches = candidate_pairs(
            *self.trees, lambda: _START_ANGLE, lambda share: self.progress(share / 4)
        )
        return list(batches)

    def _excuse_overlaps(self, at_start: PairBatches) -> int | None:
        """Let a hinge pin pass, and mark the planes that the part is sunk in.

        Returns:
            One of the fixed triangles that the part cuts through at the start, if any.
        """
        batches = [fixed[self._intersect_at(moving, fixed, 0)] for moving, fixed in at_start]
        cut = np.concatenate([np.empty(0, int), *batches])
        if not len(cut):
            return None
        radii = self.fixed_boxes.high[RADIUS]
        is_pin = radii[cut] < _MAX_PIN_RADIUS * self.size
        pin_radius = radii[cut][is_pin].max(initial=0)
        self.can_block &= radii > _PIN_MARGIN * pin_radius
        self.is_sunk_in[cut] = True
        self._mark_coplanar_as_sunk_in(cut[self.can_block[cut]])
        return int(cut[0])

    def _mark_coplanar_as_sunk_in(self, triangles: Ints) -> None:
        for _ in range(_MAX_SUNK_PLANES):
            if not len(triangles):
                break
            plane = self.fixed.corners(triangles[:1])
            distances = np.abs(plane_distances(self.fixed.points[None], plane)[0])
            is_coplanar = distances.take(self.fixed.triangles).max(axis=1) <= _COPLANAR * self.size
            self.is_sunk_in |= is_coplanar
            others = triangles[1:]
            triangles = others[~is_coplanar[others]]

    def _first_touch(self, limit: float, prefer_outermost: bool) -> _Touch | None:
        """Return the first new touch. Of simultaneous ones it is, if asked, the outermost."""
        touches: list[_Touch] = []
        centroid = self.moving.points.mean(axis=0)
        # The closure sees `limit` shrink as touches are found.
        batches = candidate_pairs(
            *self.trees, lambda: limit, lambda share: self.progress((1 + 3 * share) / 4)
        )
        for moving, fixed in batches:
            can_block = self.can_block[fixed]
            touch = self._first_in_batch(moving[can_block], fixed[can_block], limit, centroid)
            if touch is not None:
                touches.append(touch)
                margin = _SAME_ANGLE if prefer_outermost else -_MIN_IMPROVEMENT
                limit = min(limit, touch.angle + margin)
        if not touches:
            return None
        first_angle = min(touch.angle for touch in touches)
        ties = [touch for touch in touches if touch.angle <= first_angle + _SAME_ANGLE]
        outermost = max(ties, key=lambda touch: touch.radius)
        return outermost._replace(angle=first_angle)

    def _first_in_batch(
        self, moving: Ints, fixed: Ints, limit: float, centroid: Floats
    ) -> _Touch | None:
        """Return the outermost of the first touches of some pairs, given the part's centroid."""
        faces = self.fixed.corners(fixed)
        pairs, angles, points, start_distances = find_touches(
            self.moving.corners(moving), faces, self.tolerance[fixed], limit
        )
        obstacles = fixed[pairs]
        radii = lengths(points[:, :2])

        # A plane that the part is sunk in stops only a corner that comes from the open side.
        open_side = plane_distances(centroid[None, None], faces[pairs])[:, 0]
        angles[self.is_sunk_in[obstacles] & (start_distances * open_side <= 0)] = np.inf
        angles[radii < self.free_radius] = np.inf

        first_angle = float(angles.min(initial=np.inf))
        if first_angle <= limit:
            row = np.argmax(radii * (angles <= first_angle + _SAME_ANGLE))
            return _Touch(first_angle, float(radii[row]), int(obstacles[row]), points[row])
        return None

    def _first_pushed_into(self, at_start: PairBatches, probe: float) -> int | None:
        """Return a fixed triangle that a trial turn by `probe` radians pushes into, if any."""
        centered = self.moving.points - self.moving.points.mean(axis=0)
        least_variance = np.linalg.eigvalsh(centered.T @ centered / len(centered))[0]
        is_sheet = least_variance < (_SHEET_THICKNESS * self.size) ** 2
        for moving, fixed in at_start:
            is_pushed = self._intersect_at(moving, fixed, probe)
            is_pushed |= self._intersect_at(moving, fixed, probe / _SHORT_PROBE_DIVISOR)
            if is_sheet:
                is_pushed |= self._sheet_presses(moving, fixed)
            obstacles = fixed[is_pushed & self.can_block[fixed] & ~self.is_sunk_in[fixed]]
            if len(obstacles):
                return int(obstacles[0])
        return None

    def _intersect_at(self, moving: Ints, fixed: Ints, angle: float) -> Mask:
        """Tell which pairs cut through each other after a turn by `angle`."""
        turned = rotate_z(self.moving.corners(moving), angle)
        return intersect(turned, self.fixed.corners(fixed), self.tolerance[fixed], self.free_radius)

    def _sheet_presses(self, moving: Ints, fixed: Ints) -> Mask:
        """Tell in which pairs the moving triangle lies flat on the fixed one, and moves into it.

        A flat sheet on a face never cuts it. It counts as lying on the side of the face's normal.
        """
        sheet = self.moving.corners(moving)
        faces = self.fixed.corners(fixed)
        tolerance = self.tolerance[fixed]
        presses = np.zeros(len(moving), dtype=bool)
        for small, large in ((sheet, faces), (faces, sheet)):
            centers = small.mean(axis=1)
            lies_on = np.abs(plane_distances(small, large)).max(axis=1) <= tolerance
            lies_on &= projects_inside(large, centers, 0.0)
            lies_on &= lengths(centers[:, :2]) >= self.free_radius
            velocities = np.cross((0, 0, 1), centers)
            presses |= lies_on & (dot_rows(velocities, normals(faces)) < -tolerance)
        return presses

    def _angle_with_gap(self, touch: _Touch, gap: float) -> float:
        """Return the angle that leaves `gap` at the place of the touch."""
        height_and_radius = np.array([[touch.point[2]], [touch.radius]])

        def is_near(boxes: Boxes) -> Mask:
            overlaps = boxes.low[:2] < height_and_radius + gap
            overlaps &= boxes.high[:2] > height_and_radius - gap
            return np.asarray(overlaps.all(axis=0))

        # No gap can be kept from a plane that the part is sunk in, unless it lands on one.
        counts = self.can_block & (~self.is_sunk_in | self.is_sunk_in[touch.obstacle])
        moving = self.moving.corners(np.flatnonzero(is_near(self.moving_boxes)))
        fixed = self.fixed.corners(np.flatnonzero(is_near(self.fixed_boxes) & counts))
        return angle_with_gap(moving, fixed, touch.point, touch.angle, gap)
