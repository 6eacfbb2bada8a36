"""Finds an axis and an angle in Blender's data, and turns that data or builds with it.

Nothing here reads the context or reports to the user. Each subpackage imports only from those
before it in this order: access, axes, turning, angles, building, storage.
"""

from .access import caches
from .building.hinges.links import renaming
from .storage import settings


def register() -> None:
    settings.register()
    caches.register()
    renaming.register()


def unregister() -> None:
    renaming.unregister()
    caches.unregister()
    settings.unregister()
