"""The main panel in the sidebar: the axis, the angle and the Rotate button.

What comes and goes has a place of a fixed height, so that no button moves from under the pointer.
"""

import math

import bpy
from bpy.types import UILayout

from ..operators.support.from_context import can_grab, free_hinge, panel_source, why_nothing_turns
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.axes.sources import SOURCES, WITH_LOCAL_AXIS
from ..scene.storage.axis_record import StoredAxis
from . import subpanels
from .hinge_box.panel import AXISROT_PT_hinge
from .panel_axis import axis_properties, panel_axis
from .tab import tab_name
from .widgets import SidebarPanel, button, fixed_column, note

_PRESET_DEGREES = (-90, -15, 15, 90, 180)

# For these sources one selects what defines the axis, which is seldom what should turn.
_SOURCES_TO_STORE_FIRST = ("PLANES", "OBJECTS", "POSES")

_SOURCE_ROWS = 4.9  # The height of the stored axis, which has the most fields of any source.
_HAND_MENU_WIDTH = 5  # In widths of an icon: enough for "Right Hand".


class AXISROT_PT_main(SidebarPanel):
    bl_label = "Axis Rotate"

    def draw_header_preset(self, context: Context) -> None:
        row = self.layout.row()
        row.ui_units_x = _HAND_MENU_WIDTH
        row.prop(settings_of(context.scene), "hand", text="")

    def draw(self, context: Context) -> None:
        layout = self.layout
        settings = settings_of(context.scene)
        row = layout.row(align=True)
        row.scale_y = 1.3
        text = "Grab a Part" if can_grab(context) else "Point and Rotate"
        row.operator("axisrot.drag", text=text, icon="RESTRICT_SELECT_OFF")
        row.operator("axisrot.select_part", text="", icon="LINKED")
        _draw_axis_source(layout, context)

        row = layout.row(align=True)
        row.prop(settings, "angle")
        _draw_flip_button(row, context)
        column = layout.column(align=True)
        column.enabled = not why_nothing_turns(context)
        _draw_rotate_buttons(column, context)
        layout.label(text=axis_status(context), icon="INFO")


def axis_status(context: Context) -> str:
    """Return one line that says which axis the Rotate buttons will use, or why they are off."""
    if can_grab(context):
        return "Grab a part, or select one"
    why_disabled = why_nothing_turns(context)
    if why_disabled:
        cause, _, _remedy = why_disabled.partition(". ")
        return cause
    axis, _, problem = panel_axis(context)
    if problem:
        return "Rotate lets you point at the axis"
    source = str(axis_properties(context, axis)["source"]) if axis else panel_source(context)
    if source == "CUSTOM":
        return "Axis: the one you pointed at"
    hinge = free_hinge(context) if source == "HINGE" else None
    return f"Axis: {hinge.name if hinge else SOURCES[source].label}"


def _draw_axis_source(layout: UILayout, context: Context) -> None:
    """Draw the menu of axis sources, with the buttons and settings of the chosen one."""
    settings = settings_of(context.scene)
    row = layout.row(align=True)
    row.prop(settings, "source", text="")
    row.operator("axisrot.pick_axis", text="", icon="EYEDROPPER")
    pin = row.row(align=True)
    pin.enabled = settings.source != "STORED"
    button(pin, context, "set_axis", text="", icon="PINNED")

    details = fixed_column(layout, _SOURCE_ROWS)
    if settings.source == "STORED":
        _draw_stored_axis(details, settings.axis)
    elif panel_source(context) != settings.source:
        note(
            details, context, "The selection turns on its hinge. For this axis, turn off Use below"
        )
    elif settings.source in _SOURCES_TO_STORE_FIRST:
        note(details, context, "Store the axis with the pin, then select what should turn")
    else:
        if settings.source in WITH_LOCAL_AXIS:
            details.row().prop(settings, "local_axis", expand=True)
        hint = details.column()
        hint.active = False
        note(hint, context, SOURCES[settings.source].description)


def _draw_stored_axis(layout: UILayout, stored: StoredAxis) -> None:
    row = layout.row()
    for key in ("origin", "direction"):
        column = row.column(align=True)
        heading = column.row()
        heading.scale_y = 0.7
        heading.label(text=key.title())
        for index, letter in enumerate("XYZ"):
            column.prop(stored, key, index=index, text=letter)
    layout.prop(stored, "owner")


def _draw_flip_button(layout: UILayout, context: Context) -> None:
    """Draw the button that reverses every turn. The stored axis is flipped itself."""
    row = layout.row(align=True)
    row.alignment = "RIGHT"
    settings = settings_of(context.scene)
    if panel_source(context) == "STORED":
        flip_button = button(row, context, "set_axis", text="Flip", icon="ARROW_LEFTRIGHT")
        flip_button.flip = True
    else:
        row.prop(settings, "flip", icon="ARROW_LEFTRIGHT")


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


classes = (AXISROT_PT_main, AXISROT_PT_hinge, *subpanels.classes)


def register() -> None:
    bpy.utils.register_class(subpanels.AXISROT_UL_saved)
    for panel in classes:
        panel.bl_category = tab_name()
        bpy.utils.register_class(panel)


def unregister() -> None:
    for panel in reversed(classes):
        bpy.utils.unregister_class(panel)
    bpy.utils.unregister_class(subpanels.AXISROT_UL_saved)
