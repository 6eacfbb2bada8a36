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
from ..scene.access.selection_context import Indices as Indices
from ..scene.access.selection_context import MeshSelection, read_selection
from ..scene.access.visible import VisibleScene
from ..scene.turning.posed.keying import AutoKeying


def context() -> Context:
    return bpy.context


def keying() -> AutoKeying:
    return AutoKeying(context().scene, context().preferences.edit)


def visible_scene() -> VisibleScene:
    return VisibleScene(context().evaluated_depsgraph_get, lambda obj: obj.visible_get())


def updated(obj: Object) -> Object:
    """The checked object, with its place in the world up to date."""
    placement.check_object(obj)
    if placement.needs_evaluation(obj):
        context().view_layer.update()
    return obj


def all_updated(objects: Any) -> list[Object]:
    if not isinstance(objects, Iterable | bpy.types.bpy_prop_collection):
        raise AxisRotateError(f"The objects are {objects!r}. Give a list, such as [obj]")
    listed: list[Object] = list(objects)
    for obj in listed:
        placement.check_object(obj)
    context().view_layer.update()
    return list(dict.fromkeys(listed))


def mesh_selection(
    obj: Object, vertices: Indices = None, faces: Indices = None
) -> AbstractContextManager[MeshSelection]:
    return read_selection(updated(obj), vertices, faces)


def issue_warnings(messages: list[str]) -> list[str]:
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return messages
