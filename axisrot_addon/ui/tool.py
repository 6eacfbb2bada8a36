"""The toolbar tool: a dial on the panel's axis, and a click to move that axis."""

from typing import Any

import bpy
from bpy.types import GizmoGroup, WorkSpaceTool
from mathutils import Matrix, Vector

from ..core import Axis, AxisRotateError
from ..operators.gestures.runner import current_sketch
from ..operators.support.from_context import why_nothing_turns
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from .panel_axis import panel_axis

DIAL_RADIUS = 75  # pixels
TOOL = "axisrot.tool"


def is_active(context: Context) -> bool:
    tool = context.workspace.tools.from_space_view3d_mode(context.mode, create=False)
    return tool is not None and tool.idname == TOOL


def dial_axis(context: Context) -> tuple[Axis | None, str]:
    """The panel's axis or, if that has none, the stored one. With its source."""
    settings = settings_of(context.scene)
    if axis := panel_axis(context).axis:
        return axis, settings.source
    try:
        return settings.axis.read(), "STORED"
    except AxisRotateError:
        return None, "STORED"


class AXISROT_GGT_dial(GizmoGroup):
    bl_label = "Axis Rotate Dial"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        shown = context.space_data.show_gizmo_tool and is_active(context)
        return bool(shown and not why_nothing_turns(context))

    def setup(self, context: Context) -> None:
        interface = context.preferences.themes[0].user_interface
        dial: Any = self.gizmos.new("GIZMO_GT_dial_3d")
        dial.color, dial.color_highlight = interface.gizmo_primary[:3], interface.gizmo_hi[:3]
        dial.alpha, dial.alpha_highlight, dial.line_width = 0.8, 1, 3
        dial.scale_basis = DIAL_RADIUS / context.preferences.view.gizmo_size
        self._drag = dial.target_set_operator("axisrot.drag")
        self._drag.release_confirm = True

    def draw_prepare(self, context: Context) -> None:
        dial: Any = self.gizmos[0]
        if current_sketch():
            return  # The dial stays where the drag began.
        settings, (axis, source) = settings_of(context.scene), dial_axis(context)
        if axis is None:
            dial.hide = True
            return
        self._drag.source, self._drag.local_axis = source, settings.local_axis
        self._drag.flip = settings.is_flipped and source != "STORED"
        upright = Vector(axis.direction).to_track_quat("Z", "Y")
        dial.hide, dial.matrix_basis = False, Matrix.LocRotScale(axis.origin, upright, None)


class AxisRotateTool(WorkSpaceTool):
    bl_space_type = "VIEW_3D"
    bl_idname = TOOL
    bl_label = "Axis Rotate"
    bl_description = "Drag the dial to rotate. Click an edge to move the axis there"
    bl_icon = "ops.transform.tilt"
    bl_keymap = (
        (
            "axisrot.pick_axis",
            {"type": "LEFTMOUSE", "value": "CLICK"},
            {"properties": [("at_once", True)]},
        ),
        ("axisrot.hover", {"type": "MOUSEMOVE", "value": "ANY"}, None),
        ("view3d.select_box", {"type": "LEFTMOUSE", "value": "CLICK_DRAG"}, None),
    )


_TOOLS: list[Any] = [
    type(f"AxisRotateTool_{mode}", (AxisRotateTool,), {"bl_context_mode": mode})
    for mode in ("OBJECT", "EDIT_MESH")
]


def register() -> None:
    bpy.utils.register_class(AXISROT_GGT_dial)
    for tool in _TOOLS:
        bpy.utils.register_tool(tool, after={"builtin.transform"})


def unregister() -> None:
    for tool in reversed(_TOOLS):
        bpy.utils.unregister_tool(tool)
    bpy.utils.unregister_class(AXISROT_GGT_dial)
