"""Bend, Mark Fold and Fold Net."""

import math
from typing import Any, cast

import numpy as np
from bpy.props import FloatVectorProperty
from bpy.types import Object

from .. import api
from ..core import Axis
from ..core.checks import finite_vector
from ..geometry.arrays import Floats, as_float64
from ..geometry.dial import recenter_axis
from ..scene.access.blender_types import Context
from ..scene.access.mesh import fold_marks, meshes
from ..scene.access.units import length_text
from ..scene.building.rigs.nets import fold_net
from ..scene.building.sheets.bender import BendSettings
from ..scene.building.sheets.bending import Bending, toward_side
from ..scene.storage import properties
from .base import TurnCommand
from .command import Command
from .from_context import selected_count, selection_context, viewport_in
from .gestures.pointing import picker_in
from .gestures.runner import Steps
from .gestures.snapping import PickPoint
from .gestures.turning import Radius, Turn
from .precision import intended_angle, intended_number, intended_vector

_NO_MESH = "The active object is not a mesh in Object Mode or Edit Mode. Click the sheet"


def _why_no_sheet(context: Context) -> str:
    obj = context.active_object
    return "" if obj and obj.type == "MESH" and obj.mode in ("OBJECT", "EDIT") else _NO_MESH


def _sheet(context: Context) -> Object:
    obj: Object | None = context.active_object
    assert obj is not None
    return obj


def _is_all_of(obj: Object) -> bool:
    """Whether the whole mesh is chosen, so that no selection names a side."""
    mesh = meshes.mesh_of(obj)
    return not mesh.is_editmode or mesh.total_face_sel == len(meshes.edit_bmesh(mesh).faces)


class AXISROT_OT_bend(TurnCommand):
    """Bend the active mesh with a radius, from a line on. It makes its own cuts"""

    bl_idname = "axisrot.bend"
    bl_label = "Bend"

    done_already = "That bend is there already. Choose another line"
    shown = ("angle", "hand", "radius", "segments", "k_factor", "toward")

    toward: FloatVectorProperty(
        name="Toward",
        description="The way that the part runs on from the line. Zero takes it from the selection",
        subtype="XYZ",
        options={"SKIP_SAVE"},
    )
    radius: properties.radius()
    segments: properties.segments()
    k_factor: properties.k_factor()

    @classmethod
    def obstacle(cls, context: Context) -> str:
        if context.mode == "EDIT_MESH" and not selected_count(context, "face"):
            return "No face is selected. Select what should bend"
        return _why_no_sheet(context)

    def steps(self, context: Context) -> Steps:
        if (viewport := viewport_in(context)) is None:
            return
        source = self.source if self.properties.is_property_set("source") else None
        yield from super().steps(context) if source else self.point_at_axis(context)
        obj, axis, side = _sheet(context), self.axis(context), None
        if _is_all_of(obj) and not any(self.toward):
            yield (picking := PickPoint(picker_in(context), axis, "Click the side that bends"))
            side = picking.point
        settings = self._settings(obj, axis, side)
        if self.source != source:  # It was pointed at, so a positive angle bends toward the eye.
            eye = as_float64(cast(Any, viewport).region_3d.view_matrix)[2, :3]
            axis = axis.flipped() if np.cross(axis.direction, settings.toward) @ eye < 0 else axis

        parts = [Bending(obj, settings)]
        pivot = as_float64(recenter_axis(axis, parts[0].center() if side is None else side).origin)
        notch = 10 ** math.floor(math.log10(obj.dimensions.length / 50 or 1))
        radius = Radius(settings, "radius", notch, is_reach=False)
        turning = Turn(context, lambda _: parts, axis, pivot, self.hand, None, radius, self.angle)
        turning.title = self.bl_label
        yield turning
        self.keep(turning.axis)
        self.angle, self.radius, self.toward = turning.angle, turning.size, settings.toward

    def run(self, context: Context) -> None:
        obj, turn = _sheet(context), self.rotation(context)
        settings = self._settings(obj, turn.axis)
        bending = Bending(obj, settings)
        self.warn(bending.turn(turn))
        self.report({"INFO"}, f"Bend allowance {length_text(context.scene, bending.allowance)}")

    def _settings(self, obj: Object, axis: Axis, side: Floats | None = None) -> BendSettings:
        toward = as_float64(finite_vector(intended_vector(self.toward), "direction"))
        toward = toward if toward.any() else toward_side(obj, axis, side)
        return BendSettings(toward, intended_number(self.radius), self.segments, self.k_factor)


class AXISROT_OT_mark_fold(Command):
    """Make the selected edges creases, with this angle and step"""

    bl_idname = "axisrot.mark_fold"
    bl_label = "Mark Fold"

    angle: properties.mark_angle()
    step: properties.step()

    @classmethod
    def obstacle(cls, context: Context) -> str:
        has_edges = context.mode == "EDIT_MESH" and selected_count(context, "edge")
        return "" if has_edges else "No edge is selected. Select the creases in Edit Mode"

    def run(self, context: Context) -> None:
        angle = intended_angle(self.angle)
        parts = [part for part in selection_context(context).edit_mode_selections if part.edges]
        for part in parts:
            fold_marks.check_markable(part.obj, angle, self.step)
        for part in parts:
            part.bm.edges.index_update()
            fold_marks.write_marks(part.obj, [edge.index for edge in part.edges], angle, self.step)


class AXISROT_OT_fold_net(Command):
    """Rig the sheet to fold along its marked creases. The active face stays still"""

    bl_idname = "axisrot.fold_net"
    bl_label = "Fold Net"

    frames: properties.frames()

    @classmethod
    def obstacle(cls, context: Context) -> str:
        if obstacle := _why_no_sheet(context):
            return obstacle
        is_marked = fold_marks.ANGLE in meshes.mesh_of(_sheet(context)).attributes
        return "" if is_marked else "No edge is marked. Select creases, and press Mark Fold"

    def run(self, context: Context) -> None:
        obj = _sheet(context)
        creases = {edge: intended_angle(angle) for edge, angle in api.marked_folds(obj).items()}
        self.warn(fold_net(obj, creases, self.frames, context.scene, context.view_layer).warnings)


classes = (AXISROT_OT_bend, AXISROT_OT_mark_fold, AXISROT_OT_fold_net)
