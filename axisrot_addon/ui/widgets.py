"""Pieces that several panels and menus draw."""

import textwrap
from typing import Any

from bpy.types import Panel, UILayout

from ..scene.access.blender_types import Context, HasLayout
from ..scene.access.scene_settings import settings_of

# The settings that a button passes on to its operator's property of the same name, if it has one.
_FORWARDED_SETTINGS = (
    "source",
    "local_axis",
    "hand",
    "gap",
    "free_hinge",
    "segments",
    "count",
    "spacing",
    "linked",
    "radius",
    "k_factor",
    "step",
    "frames",
)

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
    values = {key: getattr(settings, key) for key in _FORWARDED_SETTINGS}
    values["angle"] = getattr(settings, _ANGLE_SETTINGS.get(name, "angle"))
    values["flip"] = settings.is_flipped
    values["use_tool_settings"] = True
    for key, value in values.items():
        if hasattr(properties, key):
            setattr(properties, key, value)
    return properties


def note(layout: UILayout, context: Context, text: str) -> None:
    """Draw text beside an info icon, wrapped to the region's width."""
    width = context.region.width / context.preferences.system.ui_scale
    line_characters = max(_MIN_LINE_CHARACTERS, int((width - _NOTE_MARGINS) / _CHARACTER_WIDTH))
    column = layout.column(align=True)
    column.scale_y = 0.8
    for index, line in enumerate(textwrap.wrap(text, line_characters)):
        column.label(text=line, icon="INFO" if index == 0 else "BLANK1")
