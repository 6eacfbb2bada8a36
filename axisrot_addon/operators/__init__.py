"""The operators turn context and properties into calls, and errors into reports."""

import bpy

from . import (
    angles,
    bend,
    build,
    drag,
    hinges,
    nets,
    origins,
    parts,
    rotate,
    saved,
    show_math,
)
from .gestures import hover, runner

classes = (
    *rotate.classes,
    *drag.classes,
    *angles.classes,
    *saved.classes,
    *build.classes,
    *hinges.classes,
    *origins.classes,
    *parts.classes,
    *bend.classes,
    *nets.classes,
    *show_math.classes,
    hover.AXISROT_OT_hover,
)


def register() -> None:
    for operator in classes:
        bpy.utils.register_class(operator)
    runner.register()


def unregister() -> None:
    runner.unregister()
    for operator in reversed(classes):
        bpy.utils.unregister_class(operator)
