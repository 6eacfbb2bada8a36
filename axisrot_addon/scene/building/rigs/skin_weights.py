"""Reading from a mesh's weights where a new hinge belongs among the bones of its rig."""

from typing import Any

import numpy as np
from bpy.types import Object

from ....core import Axis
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

_NO_BONE = ""


class SkinWeights:
    """Each vertex's dominant bone, which is the one with the highest weight.

    Bones are given by name, with "" for none. Masks have a row for each vertex.

    Attributes:
        is_blended: The mask of the vertices that follow more than one bone.
    """

    def __init__(self, obj: Object, rig: Any, points: Floats) -> None:
        """Read the weights of a mesh in Object Mode. `points` are its (n, 3) world positions."""
        self._points = points
        self._mesh_size = box_diagonal(points)

        weights = _bone_weights(obj, rig)
        self.is_blended = np.array([len(pairs) > 1 for pairs in weights])
        strongest = (max(pairs, default=(0, _NO_BONE)) for pairs in weights)
        self._bound_bones = np.array([name for _, name in strongest], dtype=object)
        self._dominant_bones = self._bound_bones.copy()  # Vertices on axes are handed up below.

        # For each bone: itself, its parent, and so on up to the root.
        self._ancestry: dict[str, list[str]] = {}
        for bone in rig.data.bones:
            self._ancestry[bone.name] = [bone.name] + [up.name for up in bone.parent_recursive]
        self._ancestry[_NO_BONE] = []
        self._give_axis_vertices_to_parents(rig)

    def parent_for_hinge(self, axis: Axis, selected: Mask) -> str:
        """Return the bone that a new hinge for the selected vertices should be a child of.

        That is the deepest bone with a selected vertex on the axis. If there is no such vertex,
        it is the lowest common ancestor of the selection's bones.
        """
        bones_on_axis = set(self._dominant_bones[selected & self._vertices_on(axis)])
        if bones_on_axis:
            return str(max(sorted(bones_on_axis), key=self._depth))
        first, *others = (self._ancestry[name] for name in set(self._dominant_bones[selected]))
        for name in first:
            if all(name in ancestry for ancestry in others):
                return name
        return _NO_BONE

    def fully_selected_children(self, parent: str, selected: Mask) -> tuple[list[str], Mask]:
        """Return a bone's children whose vertices are all selected, and the mask of those vertices.

        The vertices of a child's descendants count as its own. Those on its axis need not be
        selected, but are in the mask: a split crease needs them to stay with the child.
        """
        children = []
        vertices = np.zeros_like(selected)
        for child, ancestry in self._ancestry.items():
            if parent and ancestry[1:2] == [parent]:
                subtree = [name for name, chain in self._ancestry.items() if child in chain]
                in_subtree = np.isin(self._dominant_bones, subtree)
                if in_subtree.any() and selected[in_subtree].all():
                    children.append(child)
                    vertices |= np.isin(self._bound_bones, subtree)
        return children, vertices

    def _give_axis_vertices_to_parents(self, rig: Any) -> None:
        """Count each vertex on its own bone's axis for the parent, as that bone never moves it.

        The deepest bones go first, so that a vertex where several axes meet is handed all the way.
        """
        world = world_matrix(rig)
        for bone in sorted(rig.data.bones, key=lambda bone: -self._depth(bone.name)):
            head, tail = transform_points(world, as_float64([bone.head_local, bone.tail_local]))
            axis = Axis.through(head, tail)
            if bone.parent:
                unmoved = (self._dominant_bones == bone.name) & self._vertices_on(axis)
                self._dominant_bones[unmoved] = bone.parent.name

    def _depth(self, bone_name: str) -> int:
        return len(self._ancestry[bone_name])

    def _vertices_on(self, axis: Axis) -> Mask:
        return is_on_axis(distances_to_axis(axis, self._points), self._mesh_size)


def _bone_weights(obj: Object, rig: Any) -> list[list[tuple[float, str]]]:
    """Return for each vertex the pairs of weight and bone name, without weights of zero."""
    bones = rig.data.bones
    bone_of_group = {group.index: group.name for group in obj.vertex_groups if group.name in bones}
    weights = []
    for vertex in meshes.mesh_of(obj).vertices:
        pairs = [
            (entry.weight, bone_of_group[entry.group])
            for entry in vertex.groups
            if entry.group in bone_of_group and entry.weight
        ]
        weights.append(pairs)
    return weights
