"""The two buttons of Show the Math."""

from typing import Any

import bpy
from bmesh.types import BMVert
from bpy.props import EnumProperty

from .. import api
from ..core import AxisRotateError
from ..geometry.arrays import Floats, distances_to_axis
from ..scene.access.blender_types import Context
from ..scene.access.placement import world_matrix
from .base import TurnCommand
from .from_context import selection_context

TEXT_NAME = "Axis Rotate Explanation"


class AXISROT_OT_explain(TurnCommand):
    """Work the rotation out step by step for the active vertex or object, in a text block"""

    bl_idname = "axisrot.explain"
    bl_label = "Write Explanation"

    shown = ("method", "angle", "hand")

    method: EnumProperty(
        name="Method",
        items=(
            ("QUATERNION", "Quaternion", "Build the matrix from a quaternion"),
            ("RODRIGUES", "Rodrigues", "Build the matrix as a sum of three"),
            ("BASIS", "Change of Basis", "Stand the axis upright, turn, and lay it back"),
            ("SPLIT", "Split the Point", "Turn the part beside the axis, with no matrix"),
        ),
    )

    def run(self, context: Context) -> None:
        turn = self.rotation(context)
        explanation = api.explain(turn, _example_point(context, turn.axis).tolist(), self.method)
        text = bpy.data.texts.new(TEXT_NAME)  # Always a new one: the last may hold notes by now.
        text.write(explanation + "\n")
        text.cursor_set(0)
        self.report({"INFO"}, f'Open "{text.name}" in a Text Editor to read it')


class AXISROT_OT_copy_python(TurnCommand):
    """Copy a script that makes this rotation"""

    bl_idname = "axisrot.copy_python"
    bl_label = "Copy as Python"
    bl_options = {"INTERNAL"}

    def run(self, context: Context) -> None:
        context.window_manager.clipboard = api.as_python(self.rotation(context))
        self.report({"INFO"}, "Copied the rotation as Python")


def _example_point(context: Context, axis: api.Axis) -> Floats:
    """The active vertex, or the selected one farthest from the axis, or the object's origin."""
    choice = selection_context(context)
    if context.mode != "EDIT_MESH":
        return world_matrix(choice.active or choice.objects[0])[:3, 3]
    with choice.mesh_selections() as parts:
        for part in parts:
            active: Any = part.bm.select_history.active
            if isinstance(active, BMVert):
                part.verts = [active]
            if len(points := part.points):
                farthest: Floats = points[distances_to_axis(axis, points).argmax()]
                return farthest
    raise AxisRotateError("No vertex is selected. Click the one to explain")


classes = (AXISROT_OT_explain, AXISROT_OT_copy_python)
