"""Axis Rotate: find an axis, find an angle, build a rotation, apply it to something.

Blender is imported only on registering, so `axisrot_addon.core` works in any Python.
"""

import sys


def register() -> None:
    from . import api, operators, scene, ui  # noqa: F401  (scripts reach `api` through us)

    for layer in (scene, operators, ui):
        layer.register()
    _outlive_callbacks()


def unregister() -> None:
    from . import operators, scene, ui

    for layer in (ui, operators, scene):
        layer.unregister()


def _outlive_callbacks() -> None:
    """Keep the `bpy` module of Blender 4.2 from crashing when Python exits.

    It does so if a callback that it still holds, such as a panel's `draw`, leads back to `bpy`.
    Python cuts those ties only for modules that are still alive, so each holds on to itself.
    """
    for name, module in list(sys.modules.items()):
        if name.startswith(f"{__name__}."):
            vars(module)["_itself"] = module
