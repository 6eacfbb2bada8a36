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
TOOL_ID = "axisrot.tool"


def is_active(context: Context) -> bool:
    """Return whether our tool is the one chosen in the toolbar."""
    tool = context.workspace.tools.from_space_view3d_mode(context.mode, create=False)
    return tool is not None and tool.idname == TOOL_ID


def dial_axis(context: Context) -> tuple[Axis | None, str]:
    """Return the dial's axis and its source: the panel's axis, or else the stored one."""
    settings = settings_of(context.scene)
    axis = panel_axis(context).axis
    if axis:
        return axis, settings.source
    try:
        return settings.axis.read(), "STORED"
    except AxisRotateError:
        return None, "STORED"


class AXISROT_GGT_dial(GizmoGroup):
    """The ring around the axis. Dragging it starts Point and Rotate on that axis."""

    bl_label = "Axis Rotate Dial"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"3D", "PERSISTENT"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_shown = context.space_data.show_gizmo_tool and is_active(context)
        return bool(is_shown and not why_nothing_turns(context))

    def setup(self, context: Context) -> None:
        """Create the dial. Blender calls this once for each viewport."""
        colors = context.preferences.themes[0].user_interface
        dial: Any = self.gizmos.new("GIZMO_GT_dial_3d")
        dial.color = colors.gizmo_primary[:3]
        dial.color_highlight = colors.gizmo_hi[:3]
        dial.alpha = 0.8
        dial.alpha_highlight = 1
        dial.line_width = 3
        dial.scale_basis = DIAL_RADIUS / context.preferences.view.gizmo_size
        self._drag_properties = dial.target_set_operator("axisrot.drag")
        self._drag_properties.release_confirm = True

    def draw_prepare(self, context: Context) -> None:
        """Put the dial on the axis, before each redraw."""
        dial: Any = self.gizmos[0]
        if current_sketch():
            return  # A gesture is running, and the dial stays where the drag began.
        settings = settings_of(context.scene)
        axis, source = dial_axis(context)
        if axis is None:
            dial.hide = True
            return
        self._drag_properties.source = source
        self._drag_properties.local_axis = settings.local_axis
        self._drag_properties.flip = settings.is_flipped and source != "STORED"
        z_to_axis = Vector(axis.direction).to_track_quat("Z", "Y")
        dial.hide = False
        dial.matrix_basis = Matrix.LocRotScale(axis.origin, z_to_axis, None)


class AxisRotateTool(WorkSpaceTool):
    bl_space_type = "VIEW_3D"
    bl_idname = TOOL_ID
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


# A tool class belongs to one mode, so each mode gets a subclass.
_TOOL_CLASSES: list[Any] = [
    type(f"AxisRotateTool_{mode}", (AxisRotateTool,), {"bl_context_mode": mode})
    for mode in ("OBJECT", "EDIT_MESH")
]


def register() -> None:
    bpy.utils.register_class(AXISROT_GGT_dial)
    for tool in _TOOL_CLASSES:
        bpy.utils.register_tool(tool, after={"builtin.transform"})


def unregister() -> None:
    for tool in reversed(_TOOL_CLASSES):
        bpy.utils.unregister_tool(tool)
    bpy.utils.unregister_class(AXISROT_GGT_dial)
