"""Adding a hinge inside one mesh: a bone on the axis, which the selected vertices are bound to."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene, ViewLayer

from ....core import Axis, AxisRotateError
from ....core.rotation import check_axis
from ....geometry.arrays import (
    Floats,
    Ints,
    Mask,
    as_float64,
    box_diagonal,
    distances_to_axis,
    is_on_axis,
    transform_points,
)
from ....geometry.tolerances import ON_AXIS
from ...access.hinges import BONE_CHANNEL
from ...access.mesh import meshes
from ...access.placement import world_matrix
from ...turning.kinds import edited_meshes
from ..hinges.adding import NewHinge
from ..hinges.motion import HingeMotion
from ..rollback import Rollback, all_or_nothing
from . import armature, modes, posing
from .armature import BoneSpec
from .nets import is_net
from .skin_weights import SkinWeights
from .splitting import split_between

_WEIGHTS_REPLACED = (
    'The selected vertices of "{}" now follow the hinge alone. Undo to keep their weights'
)


def add_bone_hinge(
    objects: Sequence[Object],
    axis: Axis,
    motion: HingeMotion,
    scene: Scene,
    view_layer: ViewLayer,
    split_creases: bool = False,
    as_seen: bool = False,
) -> NewHinge:
    """Bind the selected vertices of a mesh in Edit Mode to a new bone on a world-space axis.

    A mesh without a rig gets one. In an existing rig, the new bone becomes a child of the bone
    that carries the axis, and the parent of bones whose vertices are all selected.

    The axis is taken on the mesh at rest. But where Edit Mode shows a pose, it is taken on the
    posed mesh if it runs along selected vertices only there, or if `as_seen` is true.

    With `split_creases`, the selected faces are first split from the others.
    """
    check_axis(axis)
    obj = _checked_mesh_object(objects, view_layer)
    local_points, selected, _ = meshes.snapshot(meshes.edit_bmesh(meshes.mesh_of(obj)))
    meshes.check_finite(obj, local_points)
    points = transform_points(world_matrix(obj), as_float64(local_points))
    axis = _axis_at_rest(obj, axis, points, selected, as_seen)
    on_axis = is_on_axis(distances_to_axis(axis, points), box_diagonal(points))
    if on_axis[selected].all():
        raise AxisRotateError("Only vertices on the axis are selected. Select the whole flap")

    with modes.object_mode(view_layer), all_or_nothing() as rollback:
        rig: Any = armature.ensure_rig(obj, "Rig", scene, view_layer, rollback)
        warnings = _unshare(obj, rig, split_creases, rollback)
        if split_creases or rig.data.bones:  # Otherwise the mesh only gets new vertex groups.
            rollback.save_mesh(meshes.mesh_of(obj))
        if split_creases:
            origins, selected = _split_off_flap(obj, selected, on_axis)
            points = points[origins]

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
            _unbind(obj, rig, selected)
        else:
            rollback.save_properties(rig, "show_in_front")
            rig.show_in_front = True
            parent = next(armature.unused_names("Base", obj, rig))
            children = []
            specs.append(armature.base_bone(parent, rig, box_diagonal(points)))
            armature.bind_vertices(obj, parent, np.flatnonzero(~selected).tolist(), rollback)
        specs.append(BoneSpec(name, parent, ends))
        armature.bind_vertices(obj, name, np.flatnonzero(selected).tolist(), rollback)

        _insert_bones(rig, specs, children, view_layer, rollback)
        armature.lock_as_hinge(rig.pose.bones[name])
        motion.apply_to(rig.pose.bones[name], BONE_CHANNEL, rollback)
    warnings += armature.animation_warnings(obj, rig) + armature.export_warnings(obj)
    warnings += armature.child_warnings(obj, rig)
    return NewHinge(rig, warnings)


def _checked_mesh_object(objects: Sequence[Object], view_layer: ViewLayer) -> Object:
    """Return the one mesh with selected vertices, or raise if it cannot get a hinge."""
    obj, *others = edited_meshes(objects, "A hinge with a bone")
    if others:
        raise AxisRotateError("Vertices of several meshes are selected. Hinge one mesh at a time")
    armature.check_riggable(obj, view_layer)
    if is_net(armature.rig_of(obj)):
        raise AxisRotateError(f'"{obj.name}" is a net. Use Mark Crease, and then Fold Net again')
    return obj


def _axis_at_rest(obj: Object, axis: Axis, points: Floats, selected: Mask, as_seen: bool) -> Axis:
    """Carry an axis on a posed mesh back to rest. `points` are (n, 3), at rest in the world."""
    verts = list(compress(meshes.edit_bmesh(meshes.mesh_of(obj)).verts, selected))
    local_matrices = posing.shown_matrices(obj, verts)
    if local_matrices is None:
        return axis
    world = world_matrix(obj)
    matrices = world @ local_matrices @ np.linalg.inv(world)
    size = box_diagonal(points)
    at_rest = points[selected]
    shown = posing.transform_each(matrices, at_rest)
    distances = distances_to_axis(axis, shown)
    on_shown = is_on_axis(distances, size)
    on_rest = is_on_axis(distances_to_axis(axis, at_rest), size)

    if on_shown.any() and (as_seen or on_shown.sum() > on_rest.sum()):
        heights = shown[on_shown] @ axis.direction
        if np.ptp(heights) > ON_AXIS * size:
            crease = at_rest[on_shown]
            return Axis.through(crease[heights.argmin()], crease[heights.argmax()])
    if not as_seen:
        return axis
    to_rest = np.linalg.pinv(matrices[distances.argmin()])
    origin = transform_points(to_rest, as_float64(axis.origin))
    return Axis(to_rest[:3, :3] @ axis.direction, origin)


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


def _unshare(obj: Object, rig: Any, split_creases: bool, rollback: Rollback) -> list[str]:
    """Copy the data whose other users a new hinge would change, and return warnings that say so.

    New weights alone do not change a user of the mesh that has no rig, or the same one.
    """
    twins = [other for other in bpy.data.objects if other.data == obj.data and other != obj]
    has_other_rig = any(armature.rig_of(twin) not in (None, rig) for twin in twins)
    affects_twins = has_other_rig or (twins and split_creases)
    return armature.unshare_data([obj, rig] if affects_twins else [rig], rollback)


def _split_off_flap(obj: Object, selected: Mask, on_axis: Mask) -> tuple[Ints, Mask]:
    """Split off the faces whose vertices beside the axis are all selected.

    Both masks have a row for each vertex before the split.

    Returns:
        For each vertex after the split, the index that it had before, and whether it turns.
    """
    mesh = meshes.mesh_of(obj)
    face_sizes = meshes.read_array(mesh.polygons, "loop_total", dtype=np.intc)
    corner_faces = np.arange(len(face_sizes)).repeat(face_sizes)
    corner_vertices = meshes.corner_vertices(mesh)
    in_flap = np.zeros(len(face_sizes), dtype=bool)
    in_flap[corner_faces[(selected & ~on_axis)[corner_vertices]]] = True
    in_flap[corner_faces[(~selected & ~on_axis)[corner_vertices]]] = False
    if not in_flap.any():
        raise AxisRotateError(
            "No whole face is selected, so there is no crease to split. "
            "Select the flap's faces, or turn off Split Creases"
        )
    origins = split_between(obj, in_flap)
    turning = selected[origins]  # This stands for the vertices without a face.
    turning[meshes.corner_vertices(mesh)] = in_flap[corner_faces]
    return origins, turning


def _unbind(obj: Object, rig: Any, vertices: Mask) -> None:
    """Take vertices out of the groups of all bones, or raise if a locked group holds one."""
    indices = np.flatnonzero(vertices).tolist()
    groups = [group for group in obj.vertex_groups if group.name in rig.data.bones]
    locked = {group.index: group.name for group in groups if group.lock_weight}
    mesh_vertices = meshes.mesh_of(obj).vertices
    for index in indices if locked else []:
        for entry in mesh_vertices[index].groups:
            if entry.group in locked and entry.weight:
                raise AxisRotateError(
                    f'The vertex group "{locked[entry.group]}" of "{obj.name}" is locked, and '
                    "holds selected vertices. Unlock it"
                )
    for group in groups:
        if not group.lock_weight:
            group.remove(indices)


def _insert_bones(
    rig: Any, specs: list[BoneSpec], children: list[str], view_layer: ViewLayer, rollback: Rollback
) -> None:
    """Create bones, and move `children` from the last one's parent to that last bone."""
    hinge = specs[-1]
    was_connected = {child: rig.data.bones[child].use_connect for child in children}

    def undo() -> None:
        with modes.editing_bones(rig, view_layer) as edit_bones:
            for child in children:
                edit_bones[child].parent = edit_bones[hinge.parent]
                edit_bones[child].use_connect = was_connected[child]
            for spec in specs:
                edit_bones.remove(edit_bones[spec.name])

    with modes.editing_bones(rig, view_layer) as edit_bones:
        armature.add_bones(rig, edit_bones, specs)
        rollback.callback(undo)
        for child in children:
            edit_bones[child].use_connect = False
            edit_bones[child].parent = edit_bones[hinge.name]
