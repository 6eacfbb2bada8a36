"""What the API's functions share: reading `bpy.context`, checking objects, issuing warnings."""

import warnings
from collections.abc import Iterable
from contextlib import AbstractContextManager

import bpy
from bpy.types import Object

from ..core import AxisRotateError
from ..scene.access import placement
from ..scene.access.blender_types import Context
from ..scene.access.mesh_selection import Indices as Indices
from ..scene.access.mesh_selection import MeshSelection, read_selection
from ..scene.access.visible import VisibleScene
from ..scene.turning.posed.keying import AutoKeying


def context() -> Context:
    return bpy.context


def keying() -> AutoKeying:
    """Return what inserts keyframes after a turn, if the scene's auto keying is on."""
    return AutoKeying(context().scene, context().preferences.edit)


def visible_scene() -> VisibleScene:
    """Return access to the geometry that is visible in the current view layer."""
    return VisibleScene(context().evaluated_depsgraph_get, lambda obj: obj.visible_get())


def updated(obj: Object) -> Object:
    """Check that `obj` is an object, bring its world matrix up to date, and return it."""
    placement.check_object(obj)
    if placement.needs_evaluation(obj):
        context().view_layer.update()
    return obj


def all_updated(objects: Iterable[Object]) -> list[Object]:
    """Check a collection of objects, update the view layer, and list each object once, in order."""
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
    """Open a mesh's selection for reading, or the vertices or faces with these indices instead."""
    return read_selection(updated(obj), vertices, faces)


def issue_warnings(messages: list[str]) -> list[str]:
    """Issue each message as a `UserWarning` at the script's own line, and return the messages."""
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return messages
