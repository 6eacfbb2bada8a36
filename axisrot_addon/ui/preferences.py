"""The add-on's preferences."""

import bpy
from bpy.props import StringProperty
from bpy.types import AddonPreferences

from ..scene.access.blender_types import Context, HasLayout
from . import panels
from .keymap import draw_shortcut
from .tab import ADDON, DEFAULT_TAB


def _move_panels(_self: object, _context: Context) -> None:
    """Move the panels to the chosen tab, which Blender reads only when they are registered."""
    panels.unregister()
    panels.register()


class AXISROT_Preferences(HasLayout, AddonPreferences):
    bl_idname = ADDON

    tab: StringProperty(
        name="Sidebar Tab",
        description="Show the panel in the sidebar tab with this name",
        default=DEFAULT_TAB,
        update=_move_panels,
    )

    def draw(self, context: Context) -> None:
        self.layout.prop(self, "tab")
        draw_shortcut(self.layout.column(), context)


def register() -> None:
    bpy.utils.register_class(AXISROT_Preferences)


def unregister() -> None:
    bpy.utils.unregister_class(AXISROT_Preferences)
