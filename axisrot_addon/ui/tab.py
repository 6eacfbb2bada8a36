"""The name of our tab in the sidebar."""

import bpy

from ..scene.access.blender_types import Context

# The add-on's module name, which as an extension depends on the repository that it is in.
ADDON = __name__.rpartition(".ui.")[0]
DEFAULT_TAB = "Edit"


def tab_name() -> str:
    """Return the name of the sidebar tab that the preferences ask for, or the default."""
    context: Context = bpy.context
    addon = context.preferences.addons.get(ADDON)
    if not addon or not addon.preferences:
        return DEFAULT_TAB  # Installed with pip, we have no entry among the add-ons.
    return addon.preferences.tab.strip() or DEFAULT_TAB
