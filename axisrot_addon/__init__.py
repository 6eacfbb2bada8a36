"""Axis Rotate: find an axis, find an angle, build a rotation, apply it to something.

Blender is imported only on registering, so `axisrot_addon.core` works in any Python.
"""


def register() -> None:
    from . import api, operators, scene, ui  # noqa: F401  (scripts reach `api` through us)

    for layer in (scene, operators, ui):
        layer.register()


def unregister() -> None:
    from . import operators, scene, ui

    for layer in (ui, operators, scene):
        layer.unregister()
