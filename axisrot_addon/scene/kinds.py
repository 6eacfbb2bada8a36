"""The table of what can be turned inside an object, by its type and mode."""

from collections.abc import Callable, Iterable

from bpy.types import Object

from ..core import AxisRotateError
from .edited_vertices import SelectedVertices
from .meshes import one_user_each
from .movable import Movable
from .placement import check_object

_EDITED: dict[str, Callable[[Object], Movable]] = {}


def selected_parts(objects: Iterable[Object], mirror: bool = True) -> list[Movable]:
    """What is selected in each of the objects that are being edited."""
    objects = list(objects)
    for obj in objects:
        check_object(obj)
        if obj.mode != "EDIT" or obj.type != "MESH":
            raise AxisRotateError(f'"{obj.name}" is not a mesh in Edit Mode. Enter Edit Mode')
    parts: list[Movable] = [
        part for obj in one_user_each(objects) if (part := SelectedVertices(obj, mirror)).count
    ]
    if not parts:
        raise AxisRotateError("Nothing is selected. Select what should turn")
    return parts
