"""Axis Rotate: find an axis, find an angle, build a rotation, apply it to something.

Blender is imported only on registering, so `axisrot_addon.core` works in any Python.
"""

from types import ModuleType


def register() -> None:
    """Add the scene's properties, the operators and the interface to Blender."""
    from . import api, operators, scene, ui  # Scripts reach `api` through us.

    for layer in (scene, operators, ui):
        layer.register()
    for layer in (api, scene, operators, ui):
        _outlive_callbacks(layer)


def unregister() -> None:
    """Remove all that `register` added, in the opposite order."""
    from . import operators, scene, ui

    for layer in (ui, operators, scene):
        layer.unregister()


def _outlive_callbacks(module: ModuleType) -> None:
    """Keep the `bpy` module of Blender 4.2 from crashing when Python exits.

    It does so if a callback that it still holds, such as a panel's `draw`, leads back to `bpy`.
    Python cuts those ties only for modules that are still alive, so each holds on to itself.
    """
    vars(module)["_itself"] = module
    for member in list(vars(module).values()):
        if isinstance(member, ModuleType) and member.__name__.startswith(f"{module.__name__}."):
            _outlive_callbacks(member)
