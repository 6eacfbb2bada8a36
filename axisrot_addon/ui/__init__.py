"""What artists see: the panels, the menus and the preferences."""

from . import menus, panels, preferences

_PARTS = (preferences, panels, menus)


def register() -> None:
    for part in _PARTS:
        part.register()


def unregister() -> None:
    for part in reversed(_PARTS):
        part.unregister()
