"""The two buttons of Show the Math."""

import bpy
from bmesh.types import BMVert
from bpy.props import EnumProperty
from bpy.types import Event

from .. import api
from ..core import Axis, AxisRotateError, Rotation
from ..geometry.arrays import Floats, distances_to_axis
from ..scene.access.blender_types import Context
from ..scene.access.placement import world_matrix
from ..scene.storage import properties
from .base import AxisOperator
from .support.from_context import selection_context, why_nothing_turns
from .support.precision import intended_angle
from .support.reports import Status, allow_unless, reports_errors

TEXT_NAME = "Axis Rotate Explanation"


class AXISROT_OT_explain(AxisOperator):
    """Work the rotation out step by step for the active vertex or object, in a text block"""

    bl_idname = "axisrot.explain"
    bl_label = "Write Explanation"
    reuses_pointed_axis = True

    angle: properties.angle()
    hand: properties.hand()
    method: EnumProperty(
        name="Method",
        items=(
            ("QUATERNION", "Quaternion", "Build the matrix from a quaternion"),
            ("RODRIGUES", "Rodrigues", "Build the matrix as a sum of three"),
            ("BASIS", "Change of Basis", "Stand the axis upright, turn, and lay it back"),
            ("SPLIT", "Split the Point", "Turn the part beside the axis, with no matrix"),
        ),
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_nothing_turns(context))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            point = _example_point(context, turn.axis)
            explanation = api.explain(turn, point.tolist(), self.method)
            text = bpy.data.texts.new(TEXT_NAME)  # Always a new one: the last may hold notes.
            text.write(explanation + "\n")
            text.cursor_set(0)
            self.report({"INFO"}, f'Open "{text.name}" in a Text Editor to read it')
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "method")
        layout.prop(self, "angle")
        self.draw_axis(layout)


class AXISROT_OT_copy_python(AxisOperator):
    """Copy a script that makes this rotation"""

    bl_idname = "axisrot.copy_python"
    bl_label = "Copy as Python"
    bl_options = {"INTERNAL"}
    reuses_pointed_axis = True

    angle: properties.angle()
    hand: properties.hand()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_nothing_turns(context))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            context.window_manager.clipboard = api.as_python(turn)
            self.report({"INFO"}, "Copied the rotation as Python")
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        self.draw_axis(layout)


def _example_point(context: Context, axis: Axis) -> Floats:
    """Return the point to explain, (3,) in world space.

    In a mesh's Edit Mode it is the active vertex, or else the selected one farthest from the axis.
    In any other mode it is the object's origin.
    """
    selected = selection_context(context)
    if context.mode != "EDIT_MESH":
        return world_matrix(selected.active or selected.objects[0])[:3, 3]
    with selected.mesh_selections() as selections:
        for selection in selections:
            active: object = selection.bm.select_history.active
            if isinstance(active, BMVert):
                selection.verts = [active]
            points = selection.world_points
            if len(points):
                farthest: Floats = points[distances_to_axis(axis, points).argmax()]
                return farthest
    raise AxisRotateError("No vertex is selected. Click the one to explain")


classes = (AXISROT_OT_explain, AXISROT_OT_copy_python)
