"""Reads axes from Blender's data and applies rotations to it. No context, no reports."""

from . import meshes, settings


def register() -> None:
    settings.register()


def unregister() -> None:
    settings.unregister()
    meshes.release()
