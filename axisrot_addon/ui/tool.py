"""The toolbar tool: a dial on the panel's axis, and a click to move that axis."""

from typing import Any

import bpy
from bpy.types import GizmoGroup, Header, WorkSpaceTool
from mathutils import Matrix, Vector

from ..operators.gestures.runner import current_sketch
from ..operators.support.from_context import why_nothing_turns
from ..scene.access.blender_types import Context
from .panel_axis import axis_properties, panel_axis

DIAL_RADIUS = 75  # pixels
TOOL_ID = "axisrot.tool"
_STATUS_HINT = "Ctrl Click an Edge: Move Axis"


def is_active(context: Context) -> bool:
    """Return whether our tool is the one chosen in the toolbar."""
    tool = context.workspace.tools.from_space_view3d_mode(context.mode, create=False)
    return tool is not None and tool.idname == TOOL_ID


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
        axis = panel_axis(context).axis
        if axis is None:
            dial.hide = True
            return
        for name, value in axis_properties(context, axis).items():
            setattr(self._drag_properties, name, value)
        z_to_axis = Vector(axis.direction).to_track_quat("Z", "Y")
        dial.hide = False
        dial.matrix_basis = Matrix.LocRotScale(axis.origin, z_to_axis, None)


class AxisRotateTool(WorkSpaceTool):
    bl_space_type = "VIEW_3D"
    bl_idname = TOOL_ID
    bl_label = "Axis Rotate"
    bl_description = (
        "Drag the dial to rotate.\n"
        "To move the axis, click an edge of the selection, or Ctrl click any edge"
    )
    bl_icon = "ops.transform.tilt"
    bl_keymap = (
        (
            "axisrot.pick_axis",
            {"type": "LEFTMOUSE", "value": "CLICK"},
            {"properties": [("at_once", True)]},
        ),
        (
            "axisrot.pick_axis",
            {"type": "LEFTMOUSE", "value": "CLICK", "ctrl": True},
            {"properties": [("at_once", True)]},
        ),
        ("axisrot.hover", {"type": "MOUSEMOVE", "value": "ANY", "any": True}, None),
        ("axisrot.hover", {"type": "LEFT_CTRL", "value": "ANY", "any": True}, None),
        ("axisrot.hover", {"type": "RIGHT_CTRL", "value": "ANY", "any": True}, None),
        ("view3d.select_box", {"type": "LEFTMOUSE", "value": "CLICK_DRAG"}, None),
    )


def _draw_status_hint(header: Header, context: Context) -> None:
    """Name Ctrl in the status bar, where Blender lists only the keys that are held already."""
    layout: Any = header.layout
    if is_active(context) and not current_sketch():
        layout.label(text=_STATUS_HINT)


# A tool class belongs to one mode, so each mode gets a subclass.
_TOOL_CLASSES: list[Any] = [
    type(f"AxisRotateTool_{mode}", (AxisRotateTool,), {"bl_context_mode": mode})
    for mode in ("OBJECT", "EDIT_MESH")
]


def register() -> None:
    bpy.utils.register_class(AXISROT_GGT_dial)
    for tool in _TOOL_CLASSES:
        bpy.utils.register_tool(tool, after={"builtin.transform"})
    bpy.types.STATUSBAR_HT_header.prepend(_draw_status_hint)


def unregister() -> None:
    if current_sketch():  # A gesture's text has replaced the status bar's list of draw functions.
        context: Context = bpy.context
        context.workspace.status_text_set(None)
    bpy.types.STATUSBAR_HT_header.remove(_draw_status_hint)
    for tool in reversed(_TOOL_CLASSES):
        bpy.utils.unregister_tool(tool)
    bpy.utils.unregister_class(AXISROT_GGT_dial)
