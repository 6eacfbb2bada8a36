"""Pieces that several panels and menus draw."""

import textwrap
from typing import Any

from bpy.types import Panel, UILayout

from ..scene.access.blender_types import Context, HasLayout
from ..scene.access.scene_settings import settings_of

_OWN_ANGLES = {"fold": "fold_angle", "swing": "swing_limit", "mark_fold": "mark_angle"}
_SHARED = (
    *("source", "local_axis", "hand", "gap", "free_hinge", "segments", "count", "spacing"),
    *("linked", "radius", "k_factor", "step", "frames"),
)


class SidebarPanel(HasLayout, Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"


def button(layout: UILayout, context: Context, name: str, **look: Any) -> Any:
    """A button for one of our operators, filled in with what the panel shows."""
    settings = settings_of(context.scene)
    properties: Any = layout.operator(f"axisrot.{name}", **look)
    values = {shared: getattr(settings, shared) for shared in _SHARED}
    values["angle"] = getattr(settings, _OWN_ANGLES.get(name, "angle"))
    for key, value in (values | {"flip": settings.is_flipped, "use_tool_settings": True}).items():
        if hasattr(properties, key):
            setattr(properties, key, value)
    return properties


def note(layout: UILayout, context: Context, text: str) -> None:
    """A few lines of text, wrapped to the region's width."""
    width = context.region.width / context.preferences.system.ui_scale
    column = layout.column(align=True)
    column.scale_y = 0.8
    for count, line in enumerate(textwrap.wrap(text, max(12, int((width - 80) / 6.3)))):
        column.label(text=line, icon="BLANK1" if count else "INFO")
