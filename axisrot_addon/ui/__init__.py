"""What artists see: panels, menus, the overlay, the tool, the shortcut and the preferences."""

from . import keymap, menus, overlay, panels, preferences, rig_selection, tool
from .hinge_box import stops

_PARTS = (preferences, panels, menus, overlay, tool, keymap, rig_selection, stops)


def register() -> None:
    for part in _PARTS:
        part.register()


def unregister() -> None:
    for part in reversed(_PARTS):
        part.unregister()
