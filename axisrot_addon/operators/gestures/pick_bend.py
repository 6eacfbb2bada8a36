"""The steps that pick a bend's line and its side, and draw the way that the part will go."""

from typing import NamedTuple, cast

import numpy as np
from bpy.types import Event, RegionView3D

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, area_vectors, as_float64, distances_to_axis, lengths
from ...geometry.dial import radial_direction
from ...geometry.mesh_arrays import MeshInstance
from ...geometry.sheets.bend import running_direction
from ...geometry.tolerances import ON_AXIS
from ...scene.access.blender_types import Context
from ...scene.access.mesh import meshes
from ...scene.access.placement import world_matrix
from ...scene.access.units import angle_text, length_text
from ...scene.access.visible import base_mesh_arrays
from ..support.from_context import picker_in
from .pick_axis import PickAxis
from .pick_point import PickPoint
from .step import Pointer


class Flange(NamedTuple):
    """What lies on one side of a bend's line, in world space."""

    toward: Floats  # (3,) the unit direction in which it runs on from the line
    length: float  # from the line to its end


class Sheet:
    """The faces of the active mesh that can bend, and the viewport in which they are seen.

    Attributes:
        is_whole: Whether all faces take part, so that the selection does not tell the side.
    """

    def __init__(self, context: Context, toward: Floats) -> None:
        """Read the mesh. `toward` is a (3,) vector into the side that bends, or else zero."""
        obj = context.active_object
        mesh = meshes.mesh_of(obj)
        shape = base_mesh_arrays(obj)
        meshes.check_finite(obj, shape.points)
        triangles = shape.triangles
        if shape.selected is not None:
            triangles = triangles[shape.selected[triangles].all(axis=1)]
        self.is_whole = not mesh.is_editmode or mesh.total_face_sel == len(
            meshes.edit_bmesh(mesh).faces
        )
        self._toward = toward
        self._triangles = MeshInstance(shape, world_matrix(obj)).points(triangles)
        self._points = self._triangles.reshape(-1, 3)
        self._view = cast(RegionView3D, context.space_data.region_3d)

    def flange(self, axis: Axis, side: Floats) -> Flange:
        """Return the flange on the side of a line where a (3,) point lies."""
        return self._measure(axis, running_direction(axis, self._triangles, side))

    def likely_flange(self, axis: Axis) -> Flange | None:
        """Return the given or selected side of a line or, failing that, the shorter one."""
        if self._toward.any():
            return self._measure(axis, radial_direction(axis, axis.origin + self._toward))
        areas = lengths(area_vectors(self._triangles))
        if not areas.any():
            return None
        if self.is_whole:
            side = self._points[distances_to_axis(axis, self._points).argmax()]
        else:
            side = np.average(self._triangles.mean(axis=1), axis=0, weights=areas)
        try:
            ahead = self.flange(axis, side)
        except AxisRotateError:
            return None  # The bend itself will say what is wrong with this line.
        behind = self._measure(axis, -ahead.toward)
        is_behind_shorter = ON_AXIS * ahead.length < behind.length < ahead.length
        return behind if self.is_whole and is_behind_shorter else ahead

    def lifting_axis(self, axis: Axis, toward: Floats) -> Axis:
        """Return the axis or its flip: the one that lifts `toward` to the viewer, right-handed."""
        to_viewer = as_float64(self._view.view_matrix)[2, :3]
        motion = np.cross(axis.direction, toward)
        return axis.flipped() if motion @ to_viewer < 0 else axis

    def _measure(self, axis: Axis, toward: Floats) -> Flange:
        runs = (self._points - axis.origin) @ toward
        return Flange(toward, float(runs.max(initial=0)))


class PickBendLine(PickAxis):
    """The artist clicks the line where a bend starts, and sees how far it is from the end."""

    def __init__(
        self, context: Context, sheet: Sheet, *, hand: str, flipped: bool, angle: float
    ) -> None:
        super().__init__(context, hand=hand, flipped=flipped, angle=angle)
        self._sheet = sheet
        self._flange: Flange | None = None

    def update(self, pointer: Pointer, event: Event) -> None:
        self._flange = None
        super().update(pointer, event)
        if self._flange is None:
            return
        distance = f"{length_text(self._scene, self._flange.length)} from the end"
        self.header = f"{self.header}    {distance}"
        self.sketch.spoke = self._flange.toward
        end = self.picked_pivot() + self._flange.length * self._flange.toward
        self.sketch.points = [*self.sketch.points, end]

    def _axis_under(self, pointer: Pointer) -> Axis | None:
        axis = super()._axis_under(pointer)
        if axis is None:
            return None
        self._flange = self._sheet.likely_flange(axis)
        return self._sheet.lifting_axis(axis, self._flange.toward) if self._flange else axis


class PickBendSide(PickPoint):
    """The artist clicks the side that bends. Once complete, `axis` is the one that was drawn."""

    def __init__(
        self,
        context: Context,
        sheet: Sheet,
        axis: Axis,
        *,
        hand: str,
        angle: float,
        lifts: bool | None,
    ) -> None:
        """Start with a line, and the bend to draw on the side under the pointer.

        Args:
            hand: "RIGHT" or "LEFT".
            angle: In radians.
            lifts: Whether a right-handed turn should bring that side to the viewer or away.
                With None, the axis keeps its direction.
        """
        super().__init__(picker_in(context), axis, "Click the side that bends")
        self.axis = axis
        self._scene = context.scene
        self._sheet = sheet
        self._hand = hand
        self._angle = angle
        self._lifts = lifts

    def update(self, pointer: Pointer, event: Event) -> None:
        super().update(pointer, event)
        self.sketch.hand = self._hand
        if self.point is None or self.sketch.axis is None:
            return
        try:
            flange = self._sheet.flange(self._axis, self.point)
        except AxisRotateError as error:
            self.point = None
            self.header = str(error)
            return
        if self._lifts is not None:
            lifting = self._sheet.lifting_axis(self._axis, flange.toward)
            self.axis = lifting if self._lifts else lifting.flipped()
        self.header = f"{self.header}    {length_text(self._scene, flange.length)} from the end"
        self.sketch.axis = Axis(self.axis.direction, self.sketch.axis.origin)
        self.sketch.spoke = flange.toward
        self.sketch.angle = self._angle
        self.sketch.label = angle_text(self._scene, self._angle)
