"""The name of our tab in the sidebar."""

import bpy

from ..scene.access.blender_types import Context

ADDON = __name__.rpartition(".ui.")[0]
DEFAULT_TAB = "Edit"


def tab_name() -> str:
    """The sidebar tab. Under pip there is no entry among the add-ons, so no preferences."""
    context: Context = bpy.context
    addon = context.preferences.addons.get(ADDON)
    return (addon and addon.preferences and addon.preferences.tab.strip()) or DEFAULT_TAB
