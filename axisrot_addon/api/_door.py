"""What every call does on the way in and out."""

import warnings
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any

import bpy
from bpy.types import Object

from ..core import AxisRotateError
from ..scene.access import placement
from ..scene.access.blender_types import Context
from ..scene.access.choice import Indices as Indices
from ..scene.access.choice import MeshChoice, opened
from ..scene.access.visible import Surroundings
from ..scene.turning.posed.keying import AutoKeying


def context() -> Context:
    return bpy.context


def keying() -> AutoKeying:
    return AutoKeying(context().scene, context().preferences.edit)


def surroundings() -> Surroundings:
    return Surroundings(context().evaluated_depsgraph_get, lambda obj: obj.visible_get())


def current(obj: Object) -> Object:
    """The checked object, with its place in the world up to date."""
    placement.check_object(obj)
    if placement.needs_evaluation(obj):
        context().view_layer.update()
    return obj


def all_current(objects: Any) -> list[Object]:
    if not isinstance(objects, Iterable | bpy.types.bpy_prop_collection):
        raise AxisRotateError(f"The objects are {objects!r}. Give a list, such as [obj]")
    listed: list[Object] = list(objects)
    for obj in listed:
        placement.check_object(obj)
    context().view_layer.update()
    return list(dict.fromkeys(listed))


def chosen(
    obj: Object, vertices: Indices = None, faces: Indices = None
) -> AbstractContextManager[MeshChoice]:
    return opened(current(obj), vertices, faces)


def warned(messages: list[str]) -> list[str]:
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return messages
