"""The shortcut for Point and Rotate."""

import bpy
import rna_keymap_ui
from bpy.types import KeyMap, KeyMapItem, UILayout

from ..scene.access.blender_types import Context

_KEYMAP_NAME = "3D View"
_OPERATOR = "axisrot.drag"

_registered_items: list[tuple[KeyMap, KeyMapItem]] = []


def draw_shortcut(layout: UILayout, context: Context) -> None:
    """Draw the editor for the user's copy of the shortcut, which is saved with the preferences."""
    config = context.window_manager.keyconfigs.user
    keymap = config.keymaps[_KEYMAP_NAME]
    layout.context_pointer_set("keymap", keymap)
    items = [item for item in keymap.keymap_items if item.idname == _OPERATOR]
    for item in items:
        rna_keymap_ui.draw_kmi([], config, keymap, item, layout, 0)
    if not items:
        layout.label(text="The shortcut was removed. Restore it under Keymap, 3D View")


def register() -> None:
    context: Context = bpy.context
    config = context.window_manager.keyconfigs.addon
    if not config:
        return  # Blender may have none when it runs in the background.
    keymap = config.keymaps.new(name=_KEYMAP_NAME, space_type="VIEW_3D")
    item = keymap.keymap_items.new(_OPERATOR, "R", "PRESS", shift=True, alt=True)
    _registered_items.append((keymap, item))


def unregister() -> None:
    while _registered_items:
        keymap, item = _registered_items.pop()
        keymap.keymap_items.remove(item)
