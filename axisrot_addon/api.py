"""The functions that scripts call. None needs a selection or an active object unless it says so.

Bad input raises `AxisRotateError` and changes nothing. What falls short of the whole job is
issued as a Python warning, and the `rotate_*` functions also return those messages.
"""

import warnings
from collections.abc import Iterable, Sequence

import bpy
from bpy.types import Object, Scene

from .core import Axis, AxisRotateError, Motion, Rotation, explain
from .core.notation import degrees
from .core.rotation import check_axis, check_rotation
from .core.typed import parse_angle
from .scene import axes, meshes, placement
from .scene.blender_types import Context
from .scene.edited_vertices import EditedVertices
from .scene.keying import AutoKeying
from .scene.kinds import selected_parts
from .scene.movable import Movable, turn_all
from .scene.objects import Objects
from .scene.stored import settings_of
from .scene.vertices import turn_vertices

__all__ = [
    "Axis",
    "AxisRotateError",
    "Motion",
    "Rotation",
    "as_python",
    "cursor_axis",
    "edge_axis",
    "explain",
    "normal_axis",
    "object_axis",
    "parse_angle",
    "rotate_objects",
    "rotate_selected",
    "rotate_vertices",
    "set_axis",
    "stored_axis",
    "vertices_axis",
]


# Find an axis


def edge_axis(obj: Object, edge_index: int) -> Axis:
    """The axis along an edge, through its middle.

    If the edge borders exactly one selected face, a positive angle lifts that face toward its
    normal. Otherwise the axis points where its largest world component is positive.
    """
    return axes.edge_axis(_current(obj), edge_index)


def vertices_axis(obj: Object, start_index: int, end_index: int) -> Axis:
    """The axis that points from one vertex to another."""
    return axes.vertices_axis(_current(obj), start_index, end_index)


def normal_axis(obj: Object, face_index: int) -> Axis:
    """The axis along a face's normal, through its center."""
    return axes.normal_axis(_current(obj), face_index)


def object_axis(obj: Object, local_axis: str = "Z") -> Axis:
    """An object's own X, Y or Z axis, through its origin."""
    return axes.object_axis(_current(obj), local_axis)


def cursor_axis(local_axis: str = "Z", scene: Scene | None = None) -> Axis:
    """The 3D cursor's own X, Y or Z axis."""
    return axes.cursor_axis(scene or _context().scene, local_axis)


# Keep an axis


def set_axis(axis: Axis, scene: Scene | None = None) -> None:
    """Store an axis and show it in the panel. One that was read from an object follows it."""
    check_axis(axis)
    settings = settings_of(scene or _context().scene)
    settings.axis.write(axis)
    settings.source = "STORED"


def stored_axis(scene: Scene | None = None) -> Axis:
    """The stored axis, where it is now."""
    stored = settings_of(scene or _context().scene).axis
    if stored.owner is not None:
        _current(stored.owner)
    axis: Axis = stored.read()
    return axis


# Turn something


def rotate_objects(objects: Iterable[Object], turn: Rotation) -> list[str]:
    """Turn objects, each once. Those that cannot make the exact move stay, with a warning."""
    return _turn([Objects(_all_current(objects), _context().view_layer, _keying())], turn)


def rotate_vertices(obj: Object, turn: Rotation, indices: Iterable[int] | None = None) -> list[str]:
    """Turn the vertices with the given indices, or every vertex, in either mode."""
    check_rotation(turn)
    if meshes.mesh_of(_current(obj)).is_editmode:
        return _turn([EditedVertices(obj, indices)], turn)
    turn_vertices(obj, turn, indices)
    return []


def rotate_selected(objects: Iterable[Object], turn: Rotation, mirror: bool = True) -> list[str]:
    """Turn what is selected inside objects that are being edited, as the operator does.

    With `mirror`, each mesh's own symmetry setting applies.
    """
    return _turn(selected_parts(_all_current(objects), mirror), turn)


def as_python(turn: Rotation) -> str:
    """A script that makes the same turn with whatever is selected when it runs."""
    check_rotation(turn)
    return f"""\
import importlib

import bpy

names = (name for name in bpy.context.preferences.addons.keys() if name.endswith(".axisrot_addon"))
api = importlib.import_module(next(names, "axisrot_addon") + ".api")

axis = api.Axis({turn.axis.direction}, {turn.axis.origin})
turn = api.Rotation(axis, {turn.angle!r}, hand="{turn.hand}")  # {degrees(turn.angle)}
if bpy.context.mode == "OBJECT":
    api.rotate_objects(bpy.context.selected_objects, turn)
else:
    api.rotate_selected(bpy.context.objects_in_mode, turn)
"""


def _context() -> Context:
    return bpy.context


def _current(obj: Object) -> Object:
    """The checked object, with its place in the world up to date."""
    placement.check_object(obj)
    if placement.needs_evaluation(obj):
        _context().view_layer.update()
    return obj


def _all_current(objects: Iterable[Object]) -> list[Object]:
    if not isinstance(objects, Iterable) and not isinstance(objects, bpy.types.bpy_prop_collection):
        raise AxisRotateError(f"The objects are {objects!r}. Give a list, such as [obj]")
    listed = list(objects)
    for obj in listed:
        placement.check_object(obj)
    _context().view_layer.update()
    return listed


def _keying() -> AutoKeying:
    return AutoKeying(_context().scene, _context().preferences.edit)


def _turn(movables: Sequence[Movable], turn: Rotation) -> list[str]:
    messages = turn_all(movables, turn)
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return messages
