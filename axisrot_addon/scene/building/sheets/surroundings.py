"""What belongs to a mesh but does not bend with it: its armature and its children."""

from typing import Any

from bmesh.types import BMesh, BMVert
from bpy.types import Object

from ....core import AxisRotateError
from ....geometry.arrays import Floats, Mask, as_float64, transform_points
from ....geometry.contact.triangles import distance_to_nearest
from ....geometry.sheets.bend import RUN, BendFrame
from ...access.placement import world_matrix
from ...turning.mesh.rigged import folding_rig


def check_at_rest(obj: Object) -> None:
    """Refuse a mesh that its hinges hold out of shape: the line would not be where it is seen."""
    rig = folding_rig(obj)
    if rig is not None:
        raise AxisRotateError(
            f'"{obj.name}" is folded or posed by "{rig.name}", and Bend changes its rest '
            f'shape. Set "{rig.name}" to Rest Position, or apply the Armature modifier'
        )


def bone_warnings(
    obj: Object, bm: BMesh, moved: list[BMVert], frame: BendFrame, tolerance: float
) -> list[str]:
    """Warn of the bones beyond the line that turn some of the moved vertices."""
    modifiers = _armature_modifiers(obj)
    weights: Any = bm.verts.layers.deform.active
    if not modifiers or weights is None:
        return []
    groups: set[int] = set()
    for vert in moved:
        groups.update(index for index, weight in vert[weights].items() if weight)
    names = {group.name for group in obj.vertex_groups if group.index in groups}

    warnings = []
    for rig in dict.fromkeys(modifier.object for modifier in modifiers):
        # A bone without a parent is the base, which is no hinge.
        bones = [bone for bone in rig.data.bones if bone.parent and bone.name in names]
        ends = as_float64([(bone.head_local, bone.tail_local) for bone in bones]).reshape(-1, 3)
        runs = frame.to_local(transform_points(world_matrix(rig), ends))[:, RUN]
        if (runs > tolerance).any():
            warnings.append(
                f'The bones of "{rig.name}" beyond the line stay where they were, so they no '
                "longer fold the mesh at its creases. Bend first, and then fold or add hinges"
            )
    return warnings


def child_warnings(obj: Object, frame: BendFrame, triangles: Floats, is_moving: Mask) -> list[str]:
    """Warn of the children that are nearer to what moves than to what stays.

    Args:
        triangles: (t, 3, 3) corners of the mesh before the bend, in the frame.
        is_moving: (t,) the triangles that move.
    """
    names = []
    for child in obj.children:
        if child.parent_type in ("VERTEX", "VERTEX_3"):  # It follows its vertices.
            continue
        local_center = as_float64(child.bound_box).mean(axis=0)
        center = frame.to_local(transform_points(world_matrix(child), local_center))
        to_moving = distance_to_nearest(center, triangles[is_moving])
        if to_moving < distance_to_nearest(center, triangles[~is_moving]):
            names.append(f'"{child.name}"')
    if not names:
        return []
    return [
        f'Children of "{obj.name}" do not follow the bend: {", ".join(names)}. '
        "Join them to the mesh first, or parent them to three of its vertices"
    ]


def _armature_modifiers(obj: Object) -> list[Any]:
    modifiers: Any = obj.modifiers
    return [modifier for modifier in modifiers if modifier.type == "ARMATURE" and modifier.object]
