"""Finds an axis and an angle in Blender's data, and turns that data or builds with it.

No context and no reports. Imports go one way: access, axes, turning, angles, building, storage.
"""

from .access import changes
from .access.mesh import meshes
from .storage import settings


def register() -> None:
    settings.register()
    changes.register()


def unregister() -> None:
    changes.unregister()
    settings.unregister()
    meshes.release()
