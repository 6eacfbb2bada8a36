"""Apply a rotation to objects, to vertices, or to the selection."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Rotation
from ..core.notation import degrees
from ..core.rotation import check_rotation
from ..scene.access.mesh.meshes import mesh_of
from ..scene.turning.kinds import selected_movables
from ..scene.turning.mesh.edit_mode import EditedVertices
from ..scene.turning.mesh.object_mode import turn_vertices
from ..scene.turning.mesh.rigged import watching_creases
from ..scene.turning.movable import turn_all
from ..scene.turning.posed.objects import Objects
from ..scene.turning.tool_settings import with_tool_settings
from ._context import Indices, all_updated, context, issue_warnings, keying, updated


def rotate_objects(objects: Iterable[Object], turn: Rotation) -> list[str]:
    """Turn whole objects around an axis.

    Each turns once, even if its parent is given too. If auto keying is on, they get keyframes.
    A net or a mesh with bone hinges moves whole: its armature is turned, and keyed, in its place.

    Args:
        objects: The objects to turn, of any type. They need not be selected.
        turn: The rotation, in world space.

    Returns:
        The text of each warning. The list is empty if everything turned.

    Raises:
        AxisRotateError: An argument is of the wrong type, or beyond what Blender can store.

    Warns:
        UserWarning: An object cannot make the exact move, as when it is locked, or auto keying
            needs a locked F-curve. It stays in place. Or it is left with shear, which exports lose.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> turn = api.Rotation.from_degrees(api.Axis((0, 0, 1), (2, 0, 0)), 90)
        >>> api.rotate_objects([cube], turn)
        []
        >>> cube.location
        Vector((2.0, -2.0, 0.0))
    """
    movable = Objects(all_updated(objects), context().view_layer, keying())
    return issue_warnings(turn_all([movable], turn))


def rotate_vertices(obj: Object, turn: Rotation, indices: Indices = None) -> list[str]:
    """Turn vertices of a mesh around an axis, whether they are selected or not.

    With the Basis active, every shape key turns. With another key active, only that key does.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        turn: The rotation, in world space.
        indices: The indices of the vertices, or None for every vertex.

    Returns:
        The warnings, as text.

    Raises:
        AxisRotateError: The object is no mesh, has a zero scale or is linked from a library, or an
            index is out of range.

    Warns:
        UserWarning: The creases of a net, or of a mesh with bone hinges, have left their bones.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> turn = api.Rotation.from_degrees(api.Axis((0, 0, 1)), 90)
        >>> api.rotate_vertices(cube, turn, indices=[0])
        []
        >>> cube.data.vertices[0].co
        Vector((-1.0, 1.0, 1.0))
    """
    check_rotation(turn)
    if mesh_of(updated(obj)).is_editmode:
        return issue_warnings(turn_all([EditedVertices(obj, indices)], turn))
    warnings: list[str] = []
    with watching_creases(obj, warnings):
        turn_vertices(obj, turn, indices)
    return issue_warnings(warnings)


def rotate_selected(
    objects: Iterable[Object],
    turn: Rotation,
    mirror: bool = True,
    detach: bool = False,
    use_tool_settings: bool = False,
) -> list[str]:
    """Turn what is selected inside objects, as the operator does. Needs Edit Mode or Pose Mode.

    Args:
        objects: Meshes, curves, surfaces, lattices, armatures, hair curves or Grease Pencil
            drawings in Edit Mode, or armatures in Pose Mode.
        turn: The rotation, in world space.
        mirror: Whether each mesh's own symmetry setting applies.
        detach: Whether the selected faces come loose from their neighbors, except on the axis.
            Only for meshes.
        use_tool_settings: Whether proportional editing, Auto Merge, mirror clipping and Correct
            Face Attributes apply, where they are on.

    Returns:
        The text of each warning. The list is empty if everything turned.

    Raises:
        AxisRotateError: An object is in another mode or of another type, nothing is selected, or
            the data cannot be changed, as when the object has a zero scale.

    Warns:
        UserWarning: Part of the selection could not turn, such as a locked bone, or a setting
            did not apply, such as Topology Mirror.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> _ = bpy.ops.object.mode_set(mode="EDIT")
        >>> api.rotate_selected([cube], api.Rotation.from_degrees(api.Axis((0, 0, 1)), 90))
        []
        >>> _ = bpy.ops.object.mode_set(mode="OBJECT")
        >>> cube.data.vertices[0].co
        Vector((-1.0, 1.0, 1.0))
    """
    edited = all_updated(objects)
    view_layer = context().view_layer
    movables = selected_movables(edited, view_layer, keying(), mirror, detach)
    if use_tool_settings:
        movables = with_tool_settings(movables, edited, context().scene, view_layer, mirror)
    return issue_warnings(turn_all(movables, turn))


def as_python(turn: Rotation) -> str:
    """Write a script that applies a rotation to whatever is selected when it runs.

    Args:
        turn: The rotation, in world space.

    Returns:
        The script's source code. It runs in Object Mode, Edit Mode or Pose Mode.

    Raises:
        AxisRotateError: `turn` is no `Rotation`.
    """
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
