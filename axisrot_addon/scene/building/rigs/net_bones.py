"""Giving each panel of a net a bone: the one that it had, if it had one.

A bone and the faces of its panel carry the same number. So they find each other again, whatever
has been renamed or renumbered.
"""

from collections.abc import Iterable
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, ViewLayer

from ....geometry.arrays import Floats, Ints, as_float64, lengths, normalize, transform_points
from ....geometry.sheets.net import Net
from ....geometry.sheets.succession import succession
from ....geometry.tolerances import ON_AXIS
from ...access.animation import fcurves_of
from ...access.mesh import fold_marks, meshes
from ...access.placement import world_matrix
from . import armature, attachments, modes, net_slider

NET_TAG = "axisrot_fold"  # A custom property that marks a net's rig, and the bones that we made.
_NUMBER = fold_marks.PANEL  # A custom property of those bones.


class BonePlan(NamedTuple):
    """What is to become of a rig's bones, all by name."""

    panel_bones: list[str]  # The bone of each panel. All that stay still share the first.
    parents: dict[str, str]  # The parent of each bone that is kept or made, or "" for none.
    ends: dict[str, Floats]  # The (2, 3) head and tail, in the rig's space, of each to be placed.
    numbers: dict[str, int]
    face_numbers: Ints  # (f,)
    removed: list[str]

    def kept_names(self) -> list[str]:
        return list(self.parents)


def plan_bones(obj: Object, rig: Any, net: Net, mesh_size: float) -> BonePlan:
    """Decide on the bones of a net, and change nothing.

    A bone whose panel is gone is removed. But if the artist has used it, it stays, as a rigid
    child of the bone that now moves its faces.

    Raises:
        AxisRotateError: The bones would be too short for Blender.
    """
    old_bones, face_numbers = _earlier_panels(obj, rig, net, mesh_size)
    depths = {number: len(bone.parent_recursive) for number, bone in old_bones.items()}
    taken_over, heirs = succession(net, face_numbers, depths)

    numbers = {bone.name: number for number, bone in old_bones.items()}
    free_numbers = count(max([int(face_numbers.max()), *old_bones]) + 1)
    free_names = armature.unused_names("Fold", obj, rig)
    panel_bones: list[str] = []
    for index, panel in enumerate(net.panels):
        if index in taken_over:
            name = old_bones[taken_over[index]].name
        elif index > 0 and panel.parent < 0:
            name = panel_bones[0]
        else:
            name = next(free_names if index > 0 else armature.unused_names("Base", obj, rig))
            numbers[name] = next(free_numbers)
        panel_bones.append(name)

    base = panel_bones[0]
    parents = {base: _parent_of_net(old_bones, depths)}
    ends = {} if 0 in taken_over else {base: armature.base_bone(base, rig, mesh_size).ends}
    for name, panel in zip(panel_bones, net.panels):
        if panel.parent >= 0:
            parents[name] = panel_bones[panel.parent]
            ends[name] = _bone_ends(net.crease_ends(panel.corner), mesh_size)

    spare = {number: bone for number, bone in old_bones.items() if bone.name not in parents}
    used_names = _names_in_use(obj, rig, set(numbers)) if spare else set()
    retired = [number for number, bone in spare.items() if bone.name in used_names]
    for number in retired:
        parents[spare[number].name] = panel_bones[heirs.get(number, 0)]
    removed = [bone.name for bone in spare.values() if bone.name not in used_names]

    # A retired bone's faces keep its number, so that it returns with its crease.
    new_numbers = np.array([numbers[name] for name in panel_bones])[net.panel_of_face]
    new_numbers = np.where(np.isin(face_numbers, retired), face_numbers, new_numbers)
    return BonePlan(
        panel_bones, parents, _in_rig_space(obj, rig, ends), numbers, new_numbers, removed
    )


def build_bones(obj: Object, rig: Any, plan: BonePlan, view_layer: ViewLayer) -> None:
    """Carry out a plan. What hangs on a bone keeps its place on the panel, if the bone moves."""
    old_frames = attachments.rest_frames(rig)
    drivers = net_slider.angle_drivers(rig)
    for name in drivers.keys() & plan.removed:
        rig.animation_data.drivers.remove(drivers[name])

    with modes.editing_bones(rig, view_layer) as edit_bones:
        bones: dict[str, Any] = {bone.name: bone for bone in edit_bones}
        for bone in bones.values():
            if bone.use_connect and bone.parent.name in plan.ends:  # It would move with the tail.
                bone.use_connect = False
        for name in plan.removed:
            edit_bones.remove(bones.pop(name))
        for name in plan.parents:
            if name not in bones:
                bones[name] = edit_bones.new(name)
            bones[name].parent = None  # Blender ignores a parent that is still a descendant.
        for name, parent in plan.parents.items():
            bones[name].parent = bones.get(parent)
            bones[name][NET_TAG] = True
            bones[name][_NUMBER] = plan.numbers[name]
        for name, ends in plan.ends.items():
            bones[name].head, bones[name].tail = ends.tolist()

    attachments.keep_in_place(rig, old_frames, attachments.rest_frames(rig))
    fold_marks.write_integers(meshes.mesh_of(obj), fold_marks.PANEL, plan.face_numbers)


def weights_by_group(obj: Object, names: Iterable[str]) -> dict[str, dict[int, float]]:
    """Return the weights by vertex index, for each named vertex group that exists."""
    wanted = set(names)
    groups = {group.index: group.name for group in obj.vertex_groups if group.name in wanted}
    weights: dict[str, dict[int, float]] = {name: {} for name in groups.values()}
    for vertex in meshes.mesh_of(obj).vertices if groups else ():
        for member in vertex.groups:
            if member.group in groups:
                weights[groups[member.group]][vertex.index] = member.weight
    return weights


# --- What an earlier run left ---


def _earlier_panels(
    obj: Object, rig: Any, net: Net, mesh_size: float
) -> tuple[dict[int, Any], Ints]:
    """Return our bones by their numbers, and the (f,) number of each face, or 0 for none."""
    mesh = meshes.mesh_of(obj)
    group_order = {group.name: group.index for group in obj.vertex_groups}
    bones = [bone for bone in rig.data.bones if NET_TAG in bone]
    bones.sort(key=lambda bone: group_order.get(bone.name, len(group_order)))
    if bones and not (fold_marks.PANEL in mesh.attributes and _NUMBER in bones[0]):
        bones.sort(key=lambda bone: len(bone.parent_recursive))
        return dict(enumerate(bones, 1)), _infer_face_numbers(obj, rig, bones, net, mesh_size)

    by_number: dict[int, Any] = {}
    for bone in bones:  # A duplicate of a bone has no vertex group, and is the artist's.
        by_number.setdefault(bone.get(_NUMBER, 0), bone)
    by_number.pop(0, None)
    return by_number, fold_marks.read_integers(mesh, fold_marks.PANEL)


def _infer_face_numbers(
    obj: Object, rig: Any, bones: list[Any], net: Net, mesh_size: float
) -> Ints:
    """Number the faces of a net that stores no numbers, by their bone's place in a list, from 1.

    A vertex is bound to the earliest panel that uses it, so a face belongs to the latest of its
    vertices' bones. A panel without a vertex of its own is known by the bone on its crease.
    """
    mesh = meshes.mesh_of(obj)
    weights = weights_by_group(obj, [bone.name for bone in bones])
    vertex_numbers = np.zeros(len(mesh.vertices), dtype=int)
    for number, bone in enumerate(bones, 1):
        vertex_numbers[list(weights.get(bone.name, ()))] = number
    first_corners = meshes.read_array(mesh.polygons, "loop_start", dtype=np.intc)
    numbers: Ints = np.maximum.reduceat(vertex_numbers[meshes.corner_vertices(mesh)], first_corners)

    world = world_matrix(rig)
    creases = as_float64(
        [_bone_ends(net.crease_ends(each.corner), mesh_size) for each in net.panels]
    )
    for number, bone in enumerate(bones, 1):
        if not weights.get(bone.name):
            ends = transform_points(world, as_float64([bone.head_local, bone.tail_local]))
            ends = ends[::-1] if np.linalg.det(world) < 0 else ends
            is_here = lengths(creases - ends).max(axis=1) < ON_AXIS * mesh_size
            numbers[is_here[net.panel_of_face]] = number
    return numbers


def _parent_of_net(old_bones: dict[int, Any], depths: dict[int, int]) -> str:
    """Return the name of the bone that the artist has hung the whole net from, or ""."""
    if not old_bones:
        return ""
    parent = old_bones[min(depths, key=depths.__getitem__)].parent
    return str(parent.name) if parent else ""


def _names_in_use(obj: Object, rig: Any, own_names: set[str]) -> set[str]:
    """Return the names of the bones on which some work of the artist's depends."""
    names = {child.parent_bone for child in rig.children if child.parent_type == "BONE"}
    names |= {group.name for group in obj.vertex_groups if group.lock_weight}
    names |= {getattr(each, "subtarget", "") for each in attachments.constraints_on(rig)}
    drivers = net_slider.angle_drivers(rig)
    keyed_paths = {curve.data_path.rpartition("].")[0] + "]" for curve in fcurves_of(rig)}
    for bone in rig.pose.bones:
        if bone.parent and bone.name not in own_names:
            names.add(bone.parent.name)
        has_own_driver = bone.name in drivers and not net_slider.is_ours(
            drivers[bone.name], bone.bone
        )
        if has_own_driver or bone.constraints or bone.path_from_id() in keyed_paths:
            names.add(bone.name)
    return names


# --- Placing bones ---


def _bone_ends(crease_ends: Floats, mesh_size: float) -> Floats:
    """Return the (2, 3) ends of a bone along a crease's edge.

    Single precision would aim a short bone badly, so it gets at least a twentieth of the mesh.
    """
    start, end = crease_ends
    edge_vector = end - start
    length = max(float(lengths(edge_vector)), mesh_size / 20)
    return as_float64([start, start + normalize(edge_vector) * length])


def _in_rig_space(obj: Object, rig: Object, ends: dict[str, Floats]) -> dict[str, Floats]:
    """Turn the (2, 3) ends of bones in world space into heads and tails, or refuse short ones."""
    world = world_matrix(rig)
    local = transform_points(
        np.linalg.inv(world), as_float64(list(ends.values())).reshape(-1, 2, 3)
    )
    if np.linalg.det(world) < 0:  # A mirror reverses the sense of rotation.
        local = local[:, ::-1]
    for head, tail in local:
        armature.check_bone_length(head, tail, f'"{obj.name}"')
    return dict(zip(ends, local))
