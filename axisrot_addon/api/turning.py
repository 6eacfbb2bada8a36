"""Turn something."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Rotation
from ..core.notation import degrees
from ..core.rotation import check_rotation
from ..scene.access.mesh.meshes import mesh_of
from ..scene.turning.kinds import selected_parts
from ..scene.turning.mesh.edit_mode import EditedVertices
from ..scene.turning.mesh.object_mode import turn_vertices
from ..scene.turning.movable import turn_all
from ..scene.turning.posed.objects import Objects
from ..scene.turning.tool_settings import with_tool_settings
from ._context import Indices, all_updated, context, issue_warnings, keying, updated


def rotate_objects(objects: Iterable[Object], turn: Rotation) -> list[str]:
    """Turn objects, each once. Those that cannot make the exact move stay, with a warning."""
    return issue_warnings(
        turn_all([Objects(all_updated(objects), context().view_layer, keying())], turn)
    )


def rotate_vertices(obj: Object, turn: Rotation, indices: Indices = None) -> list[str]:
    """Turn the vertices with the given indices, or every vertex, in either mode."""
    check_rotation(turn)
    if mesh_of(updated(obj)).is_editmode:
        return issue_warnings(turn_all([EditedVertices(obj, indices)], turn))
    turn_vertices(obj, turn, indices)
    return []


def rotate_selected(
    objects: Iterable[Object],
    turn: Rotation,
    mirror: bool = True,
    detach: bool = False,
    use_tool_settings: bool = False,
) -> list[str]:
    """Turn what is selected inside objects in Edit Mode or Pose Mode, as the operator does.

    With `mirror`, each mesh's own symmetry setting applies. With `detach`, its selected faces
    come loose from their neighbors, except on the axis. With `use_tool_settings`, proportional
    editing, Auto Merge, mirror clipping and Correct Face Attributes apply where they are on.
    """
    edited, view_layer = all_updated(objects), context().view_layer
    parts = selected_parts(edited, view_layer, keying(), mirror, detach)
    if use_tool_settings:
        parts = with_tool_settings(parts, edited, context().scene, view_layer, mirror)
    return issue_warnings(turn_all(parts, turn))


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
