"""The steps that pick an axis, or a point, from what is seen under the pointer."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bpy.types import Event

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, Ints, doubles
from ...geometry.dial import centered, spoke_toward
from ...geometry.loops import round_loop
from ...geometry.picking import Hit, Picker
from ...scene.access import visible
from ...scene.access.blender_types import Context
from ...scene.access.scene_settings import settings_of
from ...scene.axes import picked
from ...scene.axes.anchored_axis import AnchoredAxis
from ...scene.axes.derived import circle
from ..reading import choice_in
from .step import Pointer, Sketch, Step

_EDGE_REACH, _SNAP_REACH = 20, 12  # pixels


def picker_in(context: Context) -> Picker:
    """A picker for what this viewport shows."""
    space = context.space_data
    shapes = visible.visible_shapes(
        context.evaluated_depsgraph_get(), lambda obj: obj.visible_get(viewport=space)
    )
    edited = [obj for obj in choice_in(context).edited_meshes if obj.visible_get(viewport=space)]
    return Picker([*shapes, *visible.cages(edited)])


class PickAxis(Step):
    """`axis` is the one under the pointer, if any."""

    keys = (
        "Click: Choose    E: Edge    N: Face Normal    P: Two Points    C: Circle    "
        "S: Stored Axis    F: Flip    Esc: Cancel"
    )

    def __init__(self, context: Context, hand: str, center: Floats | None = None) -> None:
        """`center` is that of whatever will turn."""
        self.axis: Axis | None = None
        self._picker, self._stored = picker_in(context), settings_of(context.scene).axis
        self._hand, self._center = hand, center
        self._modes: dict[str, tuple[Callable[[Pointer], Axis | None], str]] = {
            "E": (self._edge, "Click the edge to turn around"),
            "N": (self._normal, "Click the face to turn around"),
            "P": (self._points, "Click two points on the axis"),
            "C": (self._circle, "Click a round edge loop, to turn around its center line"),
            "S": (lambda _: self._stored.read(), "Click to use the stored axis"),
        }
        self._mode, self._flipped = "E", False
        self._first: Hit | None = None
        self._hit: Hit | None = None
        self._loop: tuple[Any, Ints | None] = (None, None)

    def takes(self, event: Event) -> bool:
        return event.type in (*self._modes, "F")

    def press(self, event: Event) -> None:
        if event.type in self._modes:
            self._mode, self._first = event.type, None
        self._flipped ^= event.type == "F"

    def follow(self, pointer: Pointer, event: Event) -> None:
        find, self.header = self._modes[self._mode]
        self._picker.look(pointer.view, pointer.xray)
        self._hit, self.sketch = None, Sketch(hand=self._hand)
        try:
            axis = find(pointer)
        except AxisRotateError as error:
            axis, self.header = None, str(error)
        self.axis = axis.flipped() if axis and self._flipped else axis
        if self.axis is not None:
            on_edge = self._hit if self._mode == "E" else None
            self.sketch.axis = centered(self.axis, on_edge.point) if on_edge else self.axis
            if self._center is not None:
                self.sketch.spoke = spoke_toward(self.axis, self._center)

    def confirm(self) -> bool:
        if self._mode == "P" and self._first is None:
            self._first = self._hit
        return self.axis is not None

    def chosen(self) -> tuple[Axis, Floats]:
        """Once complete, the axis and the point on it that the sketch is centered on."""
        assert self.axis is not None and self.sketch.axis is not None
        return self.axis, doubles(self.sketch.axis.origin)

    def _edge(self, pointer: Pointer) -> Axis | None:
        self._hit = hit = self._picker.edge(pointer.pixel, _EDGE_REACH * pointer.scale)
        if hit is None:
            return None
        self.sketch.segments = hit.on.points(hit.on.shape.edges[[hit.element]])
        return picked.edge_axis(hit)

    def _circle(self, pointer: Pointer) -> Axis | None:
        hit = self._picker.edge(pointer.pixel, _EDGE_REACH * pointer.scale)
        if hit is None:
            return None
        on, loop = self._loop  # The last one, for walking a long loop on every move would show.
        if on is not hit.on or loop is None or not np.isin(on.shape.edges[hit.element], loop).all():
            self._loop = on, loop = hit.on, round_loop(hit.on, hit.element)
        if loop is None:
            return None
        points = on.points(loop)
        closed = loop[0] in on.shape.neighbors(int(loop[-1]))
        self.sketch.segments = _outline(points)[: None if closed else -1]
        return circle(points, on.owner).axis

    def _normal(self, pointer: Pointer) -> Axis | None:
        hit = self._picker.face(pointer.pixel)
        if hit is None:
            return None
        corners = hit.on.points(hit.on.shape.face_vertices(hit.element))
        self.sketch.segments = _outline(corners)
        return picked.face_axis(hit)

    def _points(self, pointer: Pointer) -> Axis | None:
        self._hit = self._picker.point(pointer.pixel, _SNAP_REACH * pointer.scale)
        hits = [hit for hit in (self._first, self._hit) if hit]
        self.sketch.points = [hit.point for hit in hits]
        if len(hits) < 2 or np.array_equal(hits[0].point, hits[1].point):
            return None
        (start, end), vertices = self.sketch.points, [h.element for h in hits if h.element >= 0]
        self.sketch.segments = doubles([[start, end]])
        return AnchoredAxis(end - start, start, hits[0].on.owner, vertices)


class PickPoint(Step):
    """Once complete, `point` is a point beside the axis."""

    keys = "Click: Choose, snapping to vertices and edge midpoints    Esc: Cancel"

    def __init__(self, picker: Picker, axis: Axis, header: str, start: Floats | None = None):
        """With a `start`, the sketch shows the turn from there."""
        self.point: Floats | None = None
        self._picker, self._axis, self._header, self._start = picker, axis, header, start

    def follow(self, pointer: Pointer, event: Event) -> None:
        self._picker.look(pointer.view, pointer.xray)
        hit = self._picker.point(pointer.pixel, _SNAP_REACH * pointer.scale)
        self.point, self.header = hit.point if hit else None, self._header
        points = [point for point in (self._start, self.point) if point is not None]
        self.sketch = Sketch(self._axis, points=points)
        if not points:
            return
        self.sketch.axis = centered(self._axis, points[0])
        self.sketch.spoke = spoke_toward(self._axis, points[0])
        self.sketch.segments = doubles([[p, centered(self._axis, p).origin] for p in points])
        try:
            angle = self._axis.angle_between(points[0], points[-1])
            self.sketch.angle = angle if len(points) == 2 else None
        except AxisRotateError as error:
            self.point, self.header = None, str(error)

    def confirm(self) -> bool:
        return self.point is not None


def _outline(corners: Floats) -> Floats:
    return np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
