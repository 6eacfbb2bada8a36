"""Blender's snapping during a drag: a point of the selection turns to face what is pointed at."""

import math
from collections.abc import Sequence
from functools import cached_property

from bpy.types import Event, Object

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats
from ...geometry.picking.visibility import SNAP_RADIUS, VisibilityQuery
from ...scene.access.blender_types import Context
from ...scene.axes.scene_split import SceneSplit
from ..support.from_context import picker_in
from .step import Pointer

# Blender's snap elements that the picker lacks, and the one that comes closest to each.
_SUBSTITUTES = {"EDGE_PERPENDICULAR": "EDGE", "VOLUME": "FACE", "FACE_MIDPOINT": "FACE"}
# Those that snap the angle to increments, and not to geometry.
_INCREMENT_ELEMENTS = {"INCREMENT", "GRID"}


class Snapping:
    """Finds the angle at which the grabbed point of the selection faces the target.

    As in Blender's Rotate, the magnet turns snapping on, and Ctrl inverts that while it is held.

    Attributes:
        elements: The kinds of geometry to snap to, such as "VERTEX". Empty if there are none.
        grabbed: (3,) a point of the selection before the turn, in world space.
        target: (3,) the point under the pointer that it faces, in world space.
    """

    def __init__(self, context: Context, turning_objects: Sequence[Object]) -> None:
        tool_settings = context.scene.tool_settings
        chosen = set(tool_settings.snap_elements_base)
        self.elements = {_SUBSTITUTES.get(kind, kind) for kind in chosen - _INCREMENT_ELEMENTS}
        self.grabbed: Floats | None = None
        self.target: Floats | None = None
        self._context = context
        self._turning_objects = turning_objects
        self._has_increments = bool(chosen & _INCREMENT_ELEMENTS) or not self.elements
        self._is_magnet_on: bool = tool_settings.use_snap
        self._affects_rotation: bool = tool_settings.use_snap_rotate
        self._scene_split: SceneSplit | None = None

    def uses_increments(self, event: Event) -> bool:
        is_on = self._is_magnet_on and self._affects_rotation
        return self._has_increments and is_on != event.ctrl

    def uses_geometry(self, event: Event) -> bool:
        return bool(self.elements) and self._is_magnet_on != event.ctrl

    @property
    def has_read_scene(self) -> bool:
        return self._scene_split is not None

    def read_scene(self) -> None:
        """Read the geometry, which must not be turned yet. It is slow, so wait until it is used."""
        self._scene_split = SceneSplit(picker_in(self._context).instances, self._turning_objects)

    def grab_farthest(self, axis: Axis, fallback: Floats) -> None:
        """Grab the selection's point that is farthest from the axis, or else `fallback`."""
        if self._scene_split is not None:
            farthest = self._scene_split.farthest_vertex(axis)
            self.grabbed = fallback if farthest is None else farthest

    def grab_under(self, pointer: Pointer) -> None:
        """Grab the selection's point that is under the pointer, if there is one."""
        self.target = None
        query, _ = self._queries
        query.set_view(pointer.view, pointer.xray)
        hit = query.snap_point(pointer.pixel, SNAP_RADIUS * pointer.ui_scale)
        if hit:
            self.grabbed = hit.point

    def snapped_angle(self, pointer: Pointer, axis: Axis, near: float) -> float | None:
        """Return the angle that faces the target under the pointer, if there is one.

        Whole turns are added to bring it closest to `near`. Both are right-handed, in radians.
        """
        self.target = None
        if self.grabbed is None:
            return None
        _, query = self._queries
        query.set_view(pointer.view, pointer.xray)
        hit = query.snap_point(pointer.pixel, SNAP_RADIUS * pointer.ui_scale, self.elements)
        if hit is None:
            return None
        try:
            angle = axis.angle_between(self.grabbed, hit.point)
        except AxisRotateError:
            return None  # Nothing faces a point on the axis.
        self.target = hit.point
        whole_turns = round((near - angle) / math.tau)
        return angle + math.tau * whole_turns

    @cached_property
    def _queries(self) -> tuple[VisibilityQuery, VisibilityQuery]:
        """One query for the geometry that turns, and one for the geometry that stays still."""
        assert self._scene_split is not None
        return VisibilityQuery(self._scene_split.turning), VisibilityQuery(self._scene_split.still)
