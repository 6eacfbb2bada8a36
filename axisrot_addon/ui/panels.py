"""The main panel in the sidebar: the axis, the angle and the Rotate button."""

import math

import bpy
from bpy.types import UILayout

from ..operators.support.from_context import why_nothing_turns
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.axes.sources import WITH_LOCAL_AXIS
from ..scene.storage.axis_record import StoredAxis
from . import subpanels
from .panel_axis import panel_axis
from .tab import tab_name
from .widgets import SidebarPanel, button, note

_PRESET_DEGREES = (-90, -15, 15, 90, 180)

# For these sources one selects what defines the axis, which is seldom what should turn.
_SOURCES_TO_STORE_FIRST = ("PLANES", "OBJECTS", "POSES")


class AXISROT_PT_main(SidebarPanel):
    bl_label = "Axis Rotate"

    def draw(self, context: Context) -> None:
        layout = self.layout
        settings = settings_of(context.scene)
        row = layout.row()
        row.scale_y = 1.3
        row.operator("axisrot.drag", icon="RESTRICT_SELECT_OFF")
        _draw_axis_source(layout, context)

        layout.separator(factor=0.5)
        layout.prop(settings, "angle")
        layout.row().prop(settings, "hand", expand=True)

        why_disabled = why_nothing_turns(context)
        column = layout.column(align=True)
        column.enabled = not why_disabled
        _draw_rotate_buttons(column, context)
        if why_disabled:
            note(layout, context, why_disabled)
        elif panel_axis(context).problem:
            note(layout, context, "Rotate lets you point at the hinge")
        elif settings.source in _SOURCES_TO_STORE_FIRST:
            note(layout, context, "Store the axis with the pin, then select what should turn")


def _draw_axis_source(layout: UILayout, context: Context) -> None:
    """Draw the menu of axis sources, with the buttons and settings of the chosen one."""
    settings = settings_of(context.scene)
    row = layout.row(align=True)
    row.prop(settings, "source", text="")
    row.operator("axisrot.pick_axis", text="", icon="EYEDROPPER")
    if settings.source == "STORED":
        flip_button = button(row, context, "set_axis", text="", icon="ARROW_LEFTRIGHT")
        flip_button.flip = True
        _draw_stored_axis(layout, settings.axis)
        return
    row.prop(settings, "flip", text="", icon="ARROW_LEFTRIGHT")
    button(row, context, "set_axis", text="", icon="PINNED")
    if settings.source in WITH_LOCAL_AXIS:
        layout.row().prop(settings, "local_axis", expand=True)


def _draw_stored_axis(layout: UILayout, stored: StoredAxis) -> None:
    row = layout.row()
    row.column().prop(stored, "origin")
    row.column().prop(stored, "direction")
    layout.prop(stored, "owner")


def _draw_rotate_buttons(layout: UILayout, context: Context) -> None:
    """Draw the large Rotate button, and under it a row of buttons with fixed angles."""
    row = layout.row(align=True)
    row.scale_y = 1.5
    button(row, context, "rotate", text="Rotate")
    row = layout.row(align=True)
    for degrees in _PRESET_DEGREES:
        label = "180" if degrees == 180 else f"{degrees:+}"  # A half turn needs no sign.
        preset_button = button(row, context, "rotate", text=label)
        preset_button.angle = math.radians(degrees)


classes = (AXISROT_PT_main, *subpanels.classes)


def register() -> None:
    bpy.utils.register_class(subpanels.AXISROT_UL_saved)
    for panel in classes:
        panel.bl_category = tab_name()
        bpy.utils.register_class(panel)


def unregister() -> None:
    for panel in reversed(classes):
        bpy.utils.unregister_class(panel)
    bpy.utils.unregister_class(subpanels.AXISROT_UL_saved)
