"""Mesh symmetry, by the rules of Blender's own Rotate."""

import itertools

import numpy as np
from bmesh.types import BMesh, BMVert
from bpy.types import Mesh
from mathutils.kdtree import KDTree

from ....geometry.arrays import Floats, Mask, doubles
from ...access.mesh.meshes import coordinates

Signs = tuple[int, ...]
UNMIRRORED: Signs = (1, 1, 1)

_SAME_PLACE = 2e-5  # Blender's own limit for a mirror partner


def mirror_axes(mesh: Mesh) -> Mask:
    return np.array([mesh.use_mirror_x, mesh.use_mirror_y, mesh.use_mirror_z])


def on_mirror_planes(points: Floats, axes: Mask) -> Mask:
    """The coordinates that must stay as they are, to keep their vertex on a mirror plane."""
    return axes & (np.abs(points) < _SAME_PLACE)


def mirror_groups(bm: BMesh, selected: list[BMVert], axes: Mask) -> dict[Signs, list[BMVert]]:
    """The vertices that move, by the mirror image of the turn that each makes.

    The side that holds most of the selection leads. Its partners follow, selected or not.
    """
    if not axes.any():
        return {UNMIRRORED: selected}
    points = coordinates(selected)
    side = np.where(points.sum(axis=0) >= 0, 1, -1) * axes
    leaders = points[(points * side >= -_SAME_PLACE).all(axis=1)]

    visible = [vert for vert in bm.verts if not vert.hide]
    tree = KDTree(len(visible))
    for index, vert in enumerate(visible):
        tree.insert(vert.co, index)
    tree.balance()

    groups: dict[Signs, list[BMVert]] = {}
    for signs in itertools.product(*[(1, -1) if mirrored else (1,) for mirrored in axes]):
        if signs != UNMIRRORED:
            off_plane = ~on_mirror_planes(leaders, doubles(signs) < 0).any(axis=1)
            nearest = (tree.find(point) for point in (leaders[off_plane] * signs).tolist())
            partners = {visible[index] for _, index, gap in nearest if gap < _SAME_PLACE}
            groups[signs] = list(partners)
    followers = set().union(*groups.values())
    return {UNMIRRORED: [vert for vert in selected if vert not in followers], **groups}
