"""Adding a hinge inside one mesh: a bone on the axis, which the selected vertices are bound to."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Object, Scene, ViewLayer

from ....core import Axis, AxisRotateError
from ....core.rotation import check_axis
from ....geometry.arrays import (
    Floats,
    Mask,
    as_float64,
    box_diagonal,
    distances_to_axis,
    is_on_axis,
    transform_points,
)
from ...access.mesh import meshes
from ...access.placement import world_matrix
from ...turning.kinds import edited_meshes
from ..hinge_motion import HingeMotion
from ..hinges import NewHinge
from ..rollback import Rollback, all_or_nothing
from . import armature, modes
from .armature import BoneSpec
from .nets import is_net
from .skin_weights import SkinWeights

_WEIGHTS_REPLACED = (
    'The selected vertices of "{}" now follow the hinge alone. Undo to keep their weights'
)


def add_bone_hinge(
    objects: Sequence[Object], axis: Axis, motion: HingeMotion, scene: Scene, view_layer: ViewLayer
) -> NewHinge:
    """Bind the selected vertices of a mesh in Edit Mode to a new bone on a world-space axis.

    A mesh without a rig gets one. In an existing rig, the new bone becomes a child of the bone
    that carries the axis, and the parent of bones whose vertices are all selected.
    """
    check_axis(axis)
    obj = _checked_mesh_object(objects, view_layer)
    local_points, selected, _ = meshes.snapshot(meshes.edit_bmesh(meshes.mesh_of(obj)))
    points = transform_points(world_matrix(obj), as_float64(local_points))
    mesh_size = box_diagonal(points)
    if is_on_axis(distances_to_axis(axis, points[selected]), mesh_size).all():
        raise AxisRotateError("Only vertices on the axis are selected. Select the whole flap")

    warnings = []
    with modes.object_mode(view_layer), all_or_nothing() as rollback:
        rig: Any = armature.rig_of(obj) or armature.new_rig(obj, "Rig", scene, view_layer, rollback)
        ends = _bone_ends(axis, points[selected])
        name = next(armature.unused_names("Hinge", obj, rig))
        specs = []
        if rig.data.bones:
            weights = SkinWeights(obj, rig, points)
            parent = weights.parent_for_hinge(axis, selected)
            children, child_vertices = weights.fully_selected_children(parent, selected)
            selected &= ~child_vertices  # They follow the hinge through their own bones.
            if weights.is_blended[selected].any():
                warnings.append(_WEIGHTS_REPLACED.format(obj.name))
        else:
            rig.show_in_front = True
            parent = next(armature.unused_names("Base", obj, rig))
            children = []
            specs.append(armature.base_bone(parent, rig, mesh_size))
            armature.bind_vertices(obj, parent, np.flatnonzero(~selected).tolist(), rollback)
        specs.append(BoneSpec(name, parent, ends))

        with modes.editing_bones(rig, view_layer) as edit_bones:
            armature.add_bones(rig, edit_bones, specs)
            for child in children:
                edit_bones[child].use_connect = False
                edit_bones[child].parent = edit_bones[name]
        armature.lock_as_hinge(rig.pose.bones[name])
        motion.apply_to(rig.pose.bones[name], armature.ANGLE_CHANNEL, rollback)
        _bind_exclusively(obj, rig, name, selected, rollback)
    return NewHinge(rig, warnings + armature.animation_warnings(obj, rig))


def _checked_mesh_object(objects: Sequence[Object], view_layer: ViewLayer) -> Object:
    """Return the one mesh with selected vertices, or raise if it cannot get a hinge."""
    obj, *others = edited_meshes(objects, "A hinge with a bone")
    if others:
        raise AxisRotateError("Vertices of several meshes are selected. Hinge one mesh at a time")
    armature.check_riggable(obj, view_layer)
    if is_net(armature.rig_of(obj)):
        raise AxisRotateError(f'"{obj.name}" is a net. Use Mark Fold, and then Fold Net again')
    return obj


def _bone_ends(axis: Axis, points: Floats) -> Floats:
    """Return the (2, 3) ends of the stretch of the axis that lies beside (n, 3) points.

    Points in a plane across the axis span none of it, so the bone is never shorter than a quarter
    of their reach from the axis.
    """
    heights = (points - axis.origin) @ axis.direction
    reach = float(distances_to_axis(axis, points).max())
    half_length = max(float(np.ptp(heights)), reach / 4) / 2
    middle = (heights.min() + heights.max()) / 2
    end_heights = (middle - half_length, middle + half_length)
    return as_float64(axis.origin + np.outer(end_heights, axis.direction))


def _bind_exclusively(
    obj: Object, rig: Any, bone_name: str, vertices: Mask, rollback: Rollback
) -> None:
    """Take vertices out of the groups of all other bones, and bind them to a new bone."""
    indices = np.flatnonzero(vertices).tolist()
    for group in obj.vertex_groups:
        if group.name in rig.data.bones:
            group.remove(indices)
    armature.bind_vertices(obj, bone_name, indices, rollback)
