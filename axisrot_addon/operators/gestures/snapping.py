"""Points that snap: one that is clicked, and the one that a turn goes to face."""

import math
from collections.abc import Callable
from functools import cached_property

from bpy.types import Event, ToolSettings

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, as_float64
from ...geometry.dial import radial_direction, recenter_axis
from ...geometry.picking.visibility import SNAP_RADIUS, VisibilityQuery
from ...scene.axes.scene_split import SceneSplit
from .step import Pointer, Sketch, Step

# Blender's other ways to snap, and the one of ours that each comes closest to.
_LIKE = {"EDGE_PERPENDICULAR": "EDGE", "VOLUME": "FACE", "FACE_MIDPOINT": "FACE"}
_STEPPED = {"INCREMENT", "GRID"}


class PickPoint(Step):
    """Once complete, `point` is a point beside the axis."""

    keys = "Click: Choose, snapping to vertices and edge midpoints    Esc: Cancel"

    def __init__(
        self, picker: VisibilityQuery, axis: Axis, header: str, start: Floats | None = None
    ):
        """With a `start`, the sketch shows the turn from there."""
        self.point: Floats | None = None
        self._picker, self._axis, self._header, self._start = picker, axis, header, start

    def follow(self, pointer: Pointer, event: Event) -> None:
        self._picker.set_view(pointer.view, pointer.xray)
        hit = self._picker.point(pointer.pixel, SNAP_RADIUS * pointer.scale)
        self.point, self.header = hit.point if hit else None, self._header
        points = [point for point in (self._start, self.point) if point is not None]
        self.sketch = Sketch(self._axis, points=points)
        if not points:
            return
        self.sketch.axis = recenter_axis(self._axis, points[0])
        self.sketch.spoke = radial_direction(self._axis, points[0])
        self.sketch.segments = as_float64(
            [[p, recenter_axis(self._axis, p).origin] for p in points]
        )
        try:
            angle = self._axis.angle_between(points[0], points[-1])
            self.sketch.angle = angle if len(points) == 2 else None
        except AxisRotateError as error:
            self.point, self.header = None, str(error)

    def confirm(self) -> bool:
        return self.point is not None


class Snap:
    """With Blender's snapping on, the grabbed point of the selection faces what is pointed at."""

    def __init__(self, tools: ToolSettings, parting: Callable[[], SceneSplit]) -> None:
        wanted = set(tools.snap_elements_base) if tools.use_snap else set()
        self.in_steps = bool(wanted & _STEPPED and tools.use_snap_rotate)
        self.kinds = {_LIKE.get(kind, kind) for kind in wanted - _STEPPED}
        self.grabbed: Floats | None = None
        self.target: Floats | None = None
        self._parting = parting() if self.kinds else None

    def grab_farthest(self, axis: Axis, otherwise: Floats) -> None:
        if self._parting:
            farthest = self._parting.farthest(axis)
            self.grabbed = otherwise if farthest is None else farthest

    def grab(self, pointer: Pointer) -> None:
        """Take the point of the selection that is under the pointer, if there is one."""
        sight, self.target = self._sights[0], None
        sight.set_view(pointer.view, pointer.xray)
        if hit := sight.point(pointer.pixel, SNAP_RADIUS * pointer.scale):
            self.grabbed = hit.point

    def angle(self, pointer: Pointer, axis: Axis, near: float) -> float | None:
        """Of the right-handed angles that face the target, if there is one, the nearest."""
        self.target = None
        if self.grabbed is None:
            return None
        sight = self._sights[1]
        sight.set_view(pointer.view, pointer.xray)
        hit = sight.point(pointer.pixel, SNAP_RADIUS * pointer.scale, self.kinds)
        if hit is None:
            return None
        try:
            angle = axis.angle_between(self.grabbed, hit.point)
        except AxisRotateError:
            return None  # Nothing faces a point on the axis.
        self.target = hit.point
        return angle + math.tau * round((near - angle) / math.tau)

    @cached_property
    def _sights(self) -> tuple[VisibilityQuery, VisibilityQuery]:
        assert self._parting is not None
        return VisibilityQuery(self._parting.turning), VisibilityQuery(self._parting.still)
