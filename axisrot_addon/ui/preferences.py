"""The add-on's preferences."""

import bpy
from bpy.props import StringProperty
from bpy.types import AddonPreferences

from ..scene.blender_types import Context, Drawn
from .keymap import draw_shortcut

ADDON = __name__.rpartition(".ui.")[0]
DEFAULT_TAB = "Edit"


def tab_name() -> str:
    """The sidebar tab. Under pip there is no entry among the add-ons, so no preferences."""
    context: Context = bpy.context
    addon = context.preferences.addons.get(ADDON)
    return (addon and addon.preferences and addon.preferences.tab.strip()) or DEFAULT_TAB


def _move_panels(_self: object, _context: Context) -> None:
    from . import panels  # They ask us for the tab's name.

    panels.unregister()
    panels.register()


class AXISROT_Preferences(Drawn, AddonPreferences):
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
