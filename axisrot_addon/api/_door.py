"""What every call does on the way in and out."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy
from bpy.types import Object

from ..core import AxisRotateError
from ..scene.access import placement
from ..scene.access.blender_types import Context
from ..scene.access.choice import MeshChoice
from ..scene.access.mesh import meshes
from ..scene.access.visible import Surroundings
from ..scene.turning.posed.keying import AutoKeying

Indices = Iterable[int] | None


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


@contextmanager
def chosen(obj: Object, vertices: Indices = None, faces: Indices = None) -> Iterator[MeshChoice]:
    """A mesh's selection, or the given vertices or faces in its place."""
    with meshes.opened(current(obj)) as bm:
        part = MeshChoice(obj, bm)
        if vertices is not None:
            part.verts = meshes.elements(obj, bm.verts, vertices, "vertex")
        if faces is not None:
            part.faces = meshes.elements(obj, bm.faces, faces, "face")
        yield part


def warned(messages: list[str]) -> list[str]:
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return messages
