"""Finds an axis and an angle in Blender's data, and turns that data or builds with it.

No context and no reports. Imports go one way: access, axes, turning, angles, building, storage.
"""

from .access import caches
from .storage import settings


def register() -> None:
    settings.register()
    caches.register()


def unregister() -> None:
    caches.unregister()
    settings.unregister()
