"""A hinge inside one mesh: a bone on the axis, which the selected vertices are bound to."""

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
    transform_points,
)
from ...access.mesh import meshes
from ...access.placement import world_matrix
from ...turning.kinds import edited_meshes
from ..hinge_motion import HingeMotion
from ..hinges import NewHinge
from ..rollback import all_or_nothing
from . import armature
from .armature import NewBone
from .nets import is_net

_ON_AXIS = 1e-5  # of the mesh's size
_BLENDED = 'The selected vertices of "{}" now follow the hinge alone. Undo to keep their weights'


def add_bone_hinge(
    objects: Sequence[Object], axis: Axis, motion: HingeMotion, scene: Scene, view_layer: ViewLayer
) -> NewHinge:
    check_axis(axis)
    obj, *others = edited_meshes(objects, "A hinge with a bone")
    if others:
        raise AxisRotateError("Vertices of several meshes are selected. Hinge one mesh at a time")
    armature.check_riggable(obj, view_layer)
    mesh, rig = meshes.mesh_of(obj), armature.rig_of(obj)
    if is_net(rig):
        raise AxisRotateError(f'"{obj.name}" is a net. Use Mark Fold, and then Fold Net again')
    local, selected, _ = meshes.snapshot(meshes.edit_bmesh(mesh))
    points = transform_points(world_matrix(obj), as_float64(local))
    if distances_to_axis(axis, points[selected]).max() <= _ON_AXIS * box_diagonal(points):
        raise AxisRotateError("Only vertices on the axis are selected. Select the whole flap")

    warnings = []
    with armature.object_mode(view_layer), all_or_nothing() as rollback:
        rig, bones = rig or armature.new_rig(obj, "Rig", scene, view_layer, rollback), []
        ends, name = (
            _span(axis, points[selected]),
            next(armature.unused_names("Hinge", obj, rig)),
        )
        if rig.data.bones:
            weights = _Weights(obj, rig, points)
            parent = weights.carrier(axis, selected)
            adopted, kept = weights.enclosed(parent, selected)
            selected &= ~kept
            warnings += [_BLENDED.format(obj.name)] * bool(weights.is_blended[selected].any())
        else:
            rig.show_in_front = True
            parent, adopted = next(armature.unused_names("Base", obj, rig)), []
            bones.append(armature.base_bone(parent, rig, box_diagonal(points)))
            armature.bind(obj, parent, np.flatnonzero(~selected).tolist(), rollback)
        with armature.edit_bones(rig, view_layer) as edited:
            armature.add_bones(rig, edited, [*bones, NewBone(name, parent, ends)])
            for child in adopted:
                edited[child].use_connect, edited[child].parent = False, edited[name]
        armature.make_hinge(rig.pose.bones[name])
        motion.give_to(rig.pose.bones[name], armature.TURNING, rollback)
        bound = np.flatnonzero(selected).tolist()
        for group in (each for each in obj.vertex_groups if each.name in rig.data.bones):
            group.remove(bound)
        armature.bind(obj, name, bound, rollback)
    return NewHinge(rig, warnings + armature.animation_warnings(obj, rig))


def _span(axis: Axis, points: Floats) -> Floats:
    """The stretch of the axis that lies beside the points, or a fair length if that has none."""
    heights = (points - axis.origin) @ axis.direction
    half = max(float(np.ptp(heights)), float(distances_to_axis(axis, points).max()) / 4) / 2
    middle = (heights.min() + heights.max()) / 2
    return as_float64(axis.origin + np.outer((middle - half, middle + half), axis.direction))


class _Weights:
    """Which bone each vertex mostly follows."""

    def __init__(self, obj: Object, rig: Any, points: Floats) -> None:
        self._points, self._tolerance = points, _ON_AXIS * box_diagonal(points)
        bones, world = rig.data.bones, world_matrix(rig)
        names = {group.index: group.name for group in obj.vertex_groups if group.name in bones}

        weights = [
            [(g.weight, names[g.group]) for g in vertex.groups if g.group in names and g.weight]
            for vertex in meshes.mesh_of(obj).vertices
        ]
        self.is_blended = np.array([len(each) > 1 for each in weights])
        self._owners = np.array([max(each, default=(0, ""))[1] for each in weights], dtype=object)
        self._lines = {b.name: [each.name for each in (b, *b.parent_recursive)] for b in bones}
        self._lines[""] = []
        # A vertex on a hinge's own axis says nothing of that hinge, so it counts for the parent.
        for bone in sorted(bones, key=lambda bone: -len(self._lines[bone.name])):
            axis = Axis.through(
                *transform_points(world, as_float64([bone.head_local, bone.tail_local]))
            )
            if bone.parent:
                self._owners[(self._owners == bone.name) & self._is_on(axis)] = bone.parent.name

    def carrier(self, axis: Axis, selected: Mask) -> str:
        """The bone that carries the axis or, if no vertex is on that, all of the selection."""
        if on_axis := set(self._owners[selected & self._is_on(axis)]):
            return str(max(sorted(on_axis), key=lambda name: len(self._lines[name])))
        first, *rest = (self._lines[name] for name in set(self._owners[selected]))
        return next((name for name in first if all(name in line for line in rest)), "")

    def enclosed(self, parent: str, selected: Mask) -> tuple[list[str], Mask]:
        """The parent's children whose vertices are all selected, and those vertices."""
        children, kept = [], np.zeros_like(selected)
        for child, line in self._lines.items():
            if parent and line[1:2] == [parent]:
                family = [name for name, each in self._lines.items() if child in each]
                theirs = np.isin(self._owners, family)
                if theirs.any() and selected[theirs].all():
                    children.append(child)
                    kept |= theirs
        return children, kept

    def _is_on(self, axis: Axis) -> Mask:
        return distances_to_axis(axis, self._points) <= self._tolerance
