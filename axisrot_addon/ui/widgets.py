"""Pieces that several panels and menus draw."""

import textwrap
from typing import Any

from bpy.types import Panel, UILayout

from ..operators.support.from_context import panel_flip, panel_source
from ..scene.access.blender_types import Context, HasLayout
from ..scene.access.scene_settings import settings_of

# The settings in the sidebar that a button passes on to its operator's property of the same name.
_SHOWN_SETTINGS = ("source", "local_axis", "hand", "count", "spacing", "radius", "step")

# The settings that one adjusts afterward, in the redo panel. See `setting_holder`.
_REDO_SETTINGS = ("gap", "free_hinge", "segments", "linked", "k_factor", "frames")

# The operators that turn the selection, or describe that turn, and so go around its hinge.
_TURNING_OPERATORS = ("rotate", "align", "swing", "explain", "copy_python")

# The operators whose `angle` comes from a setting of its own, and not from the panel's Angle.
_ANGLE_SETTINGS = {"fold": "fold_angle", "swing": "swing_limit", "mark_fold": "mark_angle"}

# Blender does not wrap labels, so `note` estimates what fits. Pixels, at an interface scale of 1.
_NOTE_MARGINS = 80  # the icon, the panel's padding and the sidebar's tabs
_CHARACTER_WIDTH = 6.3
_MIN_LINE_CHARACTERS = 12


class SidebarPanel(HasLayout, Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"


def button(layout: UILayout, context: Context, name: str, **style: Any) -> Any:
    """Draw a button for one of our operators, filled in with the panel's settings.

    Args:
        name: The operator's name in `bpy.ops.axisrot`.
        style: Arguments for `UILayout.operator`, such as `text` and `icon`.

    Returns:
        The operator's properties, on which the caller may set further values.
    """
    settings = settings_of(context.scene)
    properties = layout.operator(f"axisrot.{name}", **style)
    values = {key: getattr(settings, key) for key in _SHOWN_SETTINGS}
    for key in _REDO_SETTINGS:
        if hasattr(properties, key) and setting_holder(context, name, key) == settings:
            values[key] = getattr(settings, key)
    if name in _TURNING_OPERATORS:
        values["source"] = panel_source(context)
    values["angle"] = getattr(settings, _ANGLE_SETTINGS.get(name, "angle"))
    values["flip"] = panel_flip(context)
    values["use_tool_settings"] = True
    for key, value in values.items():
        if hasattr(properties, key):
            setattr(properties, key, value)
    return properties


def setting_holder(context: Context, name: str, key: str) -> Any:
    """Return what holds the value that an operator's button uses for a setting of its redo panel.

    That is the operator's memory of its last run. It is the scene's settings before the first run,
    and if a script or an older file has set the value there.
    """
    settings = settings_of(context.scene)
    last_run = context.window_manager.operator_properties_last(f"axisrot.{name}")
    is_remembered = last_run.is_property_set(key, ghost=False)
    return last_run if is_remembered and not settings.is_property_set(key) else settings


def fixed_column(layout: UILayout, rows: float) -> UILayout:
    """Return a column that is as high whatever is drawn in it, so that nothing below it moves."""
    column = layout.column()
    column.ui_units_y = rows
    column.separator(factor=0)  # Blender leaves out a column that is empty.
    return column


def note(layout: UILayout, context: Context, text: str, icon: Any = "INFO") -> None:
    """Draw text beside an icon, wrapped to the region's width."""
    width = context.region.width / context.preferences.system.ui_scale
    line_characters = max(_MIN_LINE_CHARACTERS, int((width - _NOTE_MARGINS) / _CHARACTER_WIDTH))
    column = layout.column(align=True)
    column.scale_y = 0.8
    for index, line in enumerate(textwrap.wrap(text, line_characters)):
        column.label(text=line, icon=icon if index == 0 else "BLANK1")
