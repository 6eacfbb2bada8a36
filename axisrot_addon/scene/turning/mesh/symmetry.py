"""Mesh symmetry, by the rules of Blender's own Rotate.

The side of each mirror plane that holds most of the selection makes the turn as it is given. The
vertices opposite make its mirror image, selected or not. All points here are in local space, and
`axes` are three flags that tell whether X, Y and Z are mirrored.
"""

import itertools

import numpy as np
from bpy.types import Mesh

from ....geometry.arrays import Floats, Ints, Mask
from ....geometry.welding import candidates_near, nearest_matches
from ...access.mesh.meshes import Snapshot

Signs = tuple[int, ...]  # A reflection: for X, Y and Z, -1 if it is flipped, and else 1.
UNMIRRORED: Signs = (1, 1, 1)

_MIRROR_TOLERANCE = 2e-5  # Blender's own limit for a vertex's mirror image, in local units.


def mirror_axes(mesh: Mesh) -> Mask:
    return np.array([mesh.use_mirror_x, mesh.use_mirror_y, mesh.use_mirror_z])


def on_mirror_planes(points: Floats, axes: Mask) -> Mask:
    """Tell which (n, 3) coordinates must stay as they are, to keep a vertex on a mirror plane."""
    return axes & (np.abs(points) < _MIRROR_TOLERANCE)


def on_source_side(points: Floats, axes: Mask) -> Mask:
    """Tell which of the (n, 3) selected points are on the same side as their mean."""
    total = np.ones(len(points)) @ points  # Quicker than `sum` down the rows.
    side = np.where(total >= 0, 1, -1)
    return np.asarray(((points * side)[:, axes] >= -_MIRROR_TOLERANCE).all(axis=1))


def mirror_groups(mesh: Snapshot, axes: Mask) -> dict[Signs, Ints]:
    """Return the indices of the moving vertices, by the reflection of the turn that they make."""
    if not axes.any():
        return {UNMIRRORED: np.flatnonzero(mesh.selected)}
    is_unmirrored = mesh.selected.copy()
    selected_points = mesh.points.take(np.flatnonzero(mesh.selected), axis=0)
    sources = selected_points[on_source_side(selected_points, axes)]
    signs_by_axis = [(1, -1) if is_mirrored else (1,) for is_mirrored in axes]
    groups = {}
    for signs in itertools.product(*signs_by_axis):
        if signs != UNMIRRORED:
            flipped_axes = np.less(signs, 0)
            has_image = ~on_mirror_planes(sources, flipped_axes).any(axis=1)
            groups[signs] = _visible_vertices_at(mesh, sources[has_image] * signs)
            is_unmirrored[groups[signs]] = False
    return {UNMIRRORED: np.flatnonzero(is_unmirrored), **groups}


def _visible_vertices_at(mesh: Snapshot, positions: Floats) -> Ints:
    """Return the index of the visible vertex at each position that has one, without repeats."""
    candidates = candidates_near(mesh.points, positions, _MIRROR_TOLERANCE)
    candidates = candidates[~mesh.hidden[candidates]]
    matches = nearest_matches(mesh.points.take(candidates, axis=0), positions, _MIRROR_TOLERANCE)
    is_matched = np.bincount(matches, minlength=len(candidates)) > 0  # Quicker than `unique`.
    return candidates[is_matched]
