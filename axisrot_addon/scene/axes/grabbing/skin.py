"""Which faces of a mesh with bone hinges hang on which hinge."""

from typing import Any

import numpy as np
from bpy.types import Depsgraph, Object

from ....geometry.arrays import Ints, Mask, distances_to_axis
from ....geometry.mesh_arrays import MeshInstance, TriangleSoup
from ...access.hinges import HingeRef, hinge_above, hinges_carrying


class Skin:
    """A mesh as it is drawn, and the hinges of the rig that deforms it.

    The vertices on a crease may belong to the bone on either side. So a triangle hangs on a hinge
    if its corner that is farthest from the hinge's axis does.
    """

    def __init__(self, instance: MeshInstance, rig: Object, depsgraph: Depsgraph) -> None:
        self._soup = TriangleSoup(instance.soup.points, instance.shape.triangles)
        obj = instance.owner
        self._vertex_groups = _strongest_groups(obj.evaluated_get(depsgraph).data, obj, rig)
        # For each group, the hinges that move it, the nearest first. The last is for no group.
        self._chains = [_hinge_chain(rig, group.name) for group in obj.vertex_groups]
        self._chains.append([])

    def hinge_at(self, triangle: int) -> HingeRef | None:
        """Return the nearest hinge that a triangle hangs on, if any."""
        corners = self._soup.triangles[[triangle]]
        chains = [self._chains[group] for group in self._vertex_groups[corners[0]]]
        deepest: list[HingeRef] = max(chains, key=len)
        for hinge in deepest:
            if self._hang_on(hinge, corners)[0]:
                return hinge
        return None

    def faces_on(self, hinge: HingeRef) -> TriangleSoup:
        """Return the world-space triangles that a hinge moves."""
        return self._soup.subset(self._hang_on(hinge, self._soup.triangles))

    def _hang_on(self, hinge: HingeRef, triangles: Ints) -> Mask:
        """Tell which of (n, 3) triangles a hinge moves."""
        corners = self._soup.points[triangles.ravel()]
        distances = distances_to_axis(hinge.read_axis(), corners).reshape(-1, 3)
        farthest = triangles[np.arange(len(triangles)), distances.argmax(axis=1)]
        is_group_moved = np.array([hinge in chain for chain in self._chains])
        is_moved: Mask = is_group_moved[self._vertex_groups[farthest]]
        return is_moved


def _strongest_groups(mesh: Any, obj: Object, rig: Any) -> Ints:
    """Return for each vertex the index of the group of its strongest bone, or -1 for none."""
    bone_groups = {group.index for group in obj.vertex_groups if group.name in rig.pose.bones}
    strongest = np.full(len(mesh.vertices), -1)
    for index, vertex in enumerate(mesh.vertices):
        highest = 0.0
        for member in vertex.groups:
            if member.weight > highest and member.group in bone_groups:
                highest = member.weight
                strongest[index] = member.group
    return strongest


def _hinge_chain(rig: Object, bone: str) -> list[HingeRef]:
    """Return the hinges that move a bone, the nearest first."""
    hinge = hinge_above(rig, bone)
    return [hinge, *hinges_carrying(hinge)] if hinge else []
