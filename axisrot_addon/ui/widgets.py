"""Pieces that several panels and menus draw."""

import textwrap
from typing import Any

from bpy.types import Panel, UILayout

from ..scene.access.blender_types import Context, Drawn
from ..scene.access.scene_settings import settings_of

_OWN_ANGLES = {"fold": "fold_angle", "swing": "swing_limit"}


class SidebarPanel(Drawn, Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"


def button(layout: UILayout, context: Context, name: str, **look: Any) -> Any:
    """A button for one of our operators, filled in with what the panel shows."""
    settings = settings_of(context.scene)
    properties: Any = layout.operator(f"axisrot.{name}", **look)
    properties.source, properties.local_axis = settings.source, settings.local_axis
    properties.flip = settings.flips
    for shared in ("hand", "gap", "free_hinge", "segments", "count", "spacing", "linked"):
        if hasattr(properties, shared):
            setattr(properties, shared, getattr(settings, shared))
    if hasattr(properties, "use_tool_settings"):
        properties.use_tool_settings = True
    if hasattr(properties, "angle"):
        properties.angle = getattr(settings, _OWN_ANGLES.get(name, "angle"))
    return properties


def note(layout: UILayout, context: Context, text: str) -> None:
    """A few lines of text, wrapped to the region's width."""
    width = context.region.width / context.preferences.system.ui_scale
    column = layout.column(align=True)
    column.scale_y = 0.8
    for count, line in enumerate(textwrap.wrap(text, max(12, int((width - 80) / 6.3)))):
        column.label(text=line, icon="BLANK1" if count else "INFO")
