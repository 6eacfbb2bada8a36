"""The operators turn context and properties into calls, and errors into reports."""

import bpy

from . import rotate, show_math

classes = (*rotate.classes, *show_math.classes)


def register() -> None:
    for operator in classes:
        bpy.utils.register_class(operator)


def unregister() -> None:
    for operator in reversed(classes):
        bpy.utils.unregister_class(operator)
