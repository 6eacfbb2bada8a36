"""The search for the first contact, and the rules for contact that is there at the start."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...core import Rotation
from ...core.vectors import frame
from ..arrays import Floats, Ints, Mask, as_float64, dot_rows, lengths
from ..mesh_arrays import TriangleSoup
from . import triangles as tri
from .bvh import Tree, boxes_of, pairs
from .clearance import backed_off
from .touches import touches

_SAME_ANGLE = 1e-5
_PROBE = math.radians(1)
_FREE = 0.25  # the share of the part's reach from the axis that a free hinge leaves out


class Contact(NamedTuple):
    angle: float  # how far it can turn, the gap allowed for: zero if not at all
    obstacle: int  # a fixed triangle
    overlapped: int | None  # a fixed triangle that it cuts through from the start, if any


def first_contact(
    moving: TriangleSoup,
    fixed: TriangleSoup,
    limit: Rotation,
    gap: float = 0.0,
    progress: Callable[[float], None] = lambda share: None,
    free_hinge: bool = False,
) -> Contact | None:
    """What stops the moving triangles on their way to `limit`, if anything does."""
    axis = limit.axis if limit.signed_angle > 0 else limit.axis.flipped()
    upright = as_float64(frame(axis.direction))
    origin = moving.points.mean(axis=0)
    origin -= axis.offset(origin)
    moving, fixed = (
        soup._replace(points=(soup.points - origin) @ upright.T) for soup in (moving, fixed)
    )
    search = _Search(moving, fixed, float(lengths(origin)), progress, free_hinge)
    return search.run(min(abs(limit.angle), math.tau), gap)


class _Touch(NamedTuple):
    angle: float
    radius: float
    obstacle: int
    point: Floats


class _Search:
    def __init__(
        self,
        moving: TriangleSoup,
        fixed: TriangleSoup,
        remoteness: float,
        progress: Callable[[float], None],
        free_hinge: bool,
    ) -> None:
        self.moving, self.fixed, self.progress = moving, fixed, progress
        self.reach = float(lengths(moving.points).max())
        self.free = _FREE * float(lengths(moving.points[:, :2]).max()) * free_hinge
        # Single precision blurs a surface by this much, the more the farther it extends.
        blur = 2e-6 * self.reach + 3e-7 * remoteness
        self.slack = blur + 2e-7 * lengths(fixed.points).take(fixed.triangles.T).max(axis=0)
        self.moving_boxes = boxes_of(*moving, np.full(len(moving.triangles), blur))
        self.fixed_boxes = low, high = boxes_of(*fixed, self.slack)
        bottom, top = self.moving_boxes[0].min(axis=1), self.moving_boxes[1].max(axis=1)
        # What does not reach in between the moving part's two ends can only be slid along.
        self.solid = (low[0] < top[0]) & (high[0] > bottom[0])
        self.near = self.solid & (low[1] < top[1]) & (high[1] > max(bottom[1], self.free))
        self.sunk = np.zeros(len(fixed.triangles), dtype=bool)

    def run(self, limit: float, gap: float) -> Contact | None:
        if not self.near.any():
            return None
        self.trees = (
            Tree(*self.moving_boxes, np.arange(len(self.moving.triangles))),
            Tree(*self.fixed_boxes, np.flatnonzero(self.near)),
        )
        at_start = list(pairs(*self.trees, lambda: 1e-4, lambda share: self.progress(share / 4)))
        overlapped = self._excuse_overlaps(at_start)
        touch = self._first_touch(limit + _SAME_ANGLE, farthest=gap > 0)
        # Until the first new touch, what cuts through what cannot change. So one look just
        # after the start tells whether a contact there is being pushed into.
        probe = min(_PROBE, (touch.angle if touch else limit) / 2)
        if (pushed := next(self._pushed_into(at_start, probe), None)) is not None:
            return Contact(0.0, pushed, overlapped)
        if touch is None:
            return None
        angle = self._backed_off(touch, gap) if gap else touch.angle
        return Contact(min(limit, angle), touch.obstacle, overlapped)

    def _excuse_overlaps(self, at_start: list[tuple[Ints, Ints]]) -> int | None:
        """Let a hinge pin pass, and mark the planes into which the moving part is `sunk`."""
        cut = np.concatenate([np.empty(0, int), *(b[self._cutting(a, b, 0)] for a, b in at_start)])
        if not len(cut):
            return None
        radii = self.fixed_boxes[1][1]
        pin = radii[cut][radii[cut] < self.reach / 4].max(initial=0)
        self.solid &= radii > 1.01 * pin
        self.sunk[cut] = True
        planes = cut[self.solid[cut]]
        for _ in range(32):
            if len(planes):
                corners = self.fixed.corners(planes[:1])
                offsets = np.abs(tri.heights(self.fixed.points[None], corners)[0])
                level = offsets.take(self.fixed.triangles).max(axis=1) <= 1e-4 * self.reach
                self.sunk |= level
                planes = planes[1:][~level[planes[1:]]]
        return int(cut[0])

    def _first_touch(self, limit: float, farthest: bool) -> _Touch | None:
        """Of touches at the same angle it is, if asked, the one farthest from the axis."""
        found: list[_Touch] = []
        bound, middle = limit, self.moving.points.mean(axis=0)
        batches = pairs(
            *self.trees, lambda: bound, lambda share: self.progress((1 + 3 * share) / 4)
        )
        for a, b in batches:
            a, b = a[self.solid[b]], b[self.solid[b]]
            faces = self.fixed.corners(b)
            rows, angles, points, heights = touches(
                self.moving.corners(a), faces, self.slack[b], bound
            )
            # A plane that it is sunk in stops only a corner that comes from the open side.
            open_side = tri.heights(middle[None, None], faces[rows])[:, 0]
            angles[self.sunk[b[rows]] & (heights * open_side <= 0)] = np.inf
            angles[lengths(points[:, :2]) < self.free] = np.inf
            if (first := float(angles.min(initial=np.inf))) <= bound:
                radii = lengths(points[:, :2])
                row = np.argmax(radii * (angles <= first + _SAME_ANGLE))
                found.append(_Touch(first, float(radii[row]), int(b[rows[row]]), points[row]))
                bound = min(bound, first + (_SAME_ANGLE if farthest else -1e-7))
        if not found:
            return None
        first = min(touch.angle for touch in found)
        ties = [touch for touch in found if touch.angle <= first + _SAME_ANGLE]
        return max(ties, key=lambda touch: touch.radius)._replace(angle=first)

    def _pushed_into(self, at_start: list[tuple[Ints, Ints]], probe: float) -> Iterator[int]:
        cloud = self.moving.points - self.moving.points.mean(axis=0)
        is_sheet = np.linalg.eigvalsh(cloud.T @ cloud / len(cloud))[0] < (1e-5 * self.reach) ** 2
        for a, b in at_start:
            pushed = self._cutting(a, b, probe) | self._cutting(a, b, probe / 30)
            if is_sheet:
                pushed |= self._pressing(a, b)
            yield from b[pushed & self.solid[b] & ~self.sunk[b]].tolist()

    def _cutting(self, a: Ints, b: Ints, angle: float) -> Mask:
        moved = tri.turned(self.moving.corners(a), angle)
        return tri.cross_each_other(moved, self.fixed.corners(b), self.slack[b], self.free)

    def _pressing(self, a: Ints, b: Ints) -> Mask:
        """A flat sheet on a face never cuts it. It counts as lying on the side of the normal."""
        own, faces, slack = self.moving.corners(a), self.fixed.corners(b), self.slack[b]
        pressing = np.zeros(len(a), dtype=bool)
        for small, large in ((own, faces), (faces, own)):
            middles = small.mean(axis=1)
            speeds = dot_rows(np.cross((0, 0, 1), middles), tri.normals(faces))
            level = np.abs(tri.heights(small, large)).max(axis=1) <= slack
            level &= lengths(middles[:, :2]) >= self.free
            pressing |= level & tri.covers(large, middles, 0.0) & (speeds < -slack)
        return pressing

    def _backed_off(self, touch: _Touch, gap: float) -> float:
        """The angle that leaves `gap` at the place of the touch."""
        place = np.array([[touch.point[2]], [touch.radius]])

        def around(boxes: tuple[Floats, Floats]) -> Mask:
            return np.asarray(((boxes[0][:2] < place + gap) & (boxes[1][:2] > place - gap)).all(0))

        solid = self.solid & (~self.sunk | self.sunk[touch.obstacle])
        own = self.moving.corners(np.flatnonzero(around(self.moving_boxes)))
        others = self.fixed.corners(np.flatnonzero(around(self.fixed_boxes) & solid))
        return backed_off(own, others, touch.point, touch.angle, gap)
