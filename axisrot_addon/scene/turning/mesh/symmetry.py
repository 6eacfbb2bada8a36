"""Mesh symmetry, by the rules of Blender's own Rotate."""

import itertools

import numpy as np
from bpy.types import Mesh

from ....geometry.arrays import Floats, Ints, Mask
from ....geometry.welding import candidates_near, nearest_matches
from ...access.mesh.meshes import Snapshot

Signs = tuple[int, ...]
UNMIRRORED: Signs = (1, 1, 1)

_SAME_PLACE = 2e-5  # Blender's own limit for a mirror partner


def mirror_axes(mesh: Mesh) -> Mask:
    return np.array([mesh.use_mirror_x, mesh.use_mirror_y, mesh.use_mirror_z])


def on_mirror_planes(points: Floats, axes: Mask) -> Mask:
    """The coordinates that must stay as they are, to keep their vertex on a mirror plane."""
    return axes & (np.abs(points) < _SAME_PLACE)


def leading(points: Floats, axes: Mask) -> Mask:
    """Which of the selected points are on the side that holds most of them."""
    side = np.where(np.ones(len(points)) @ points >= 0, 1, -1)
    return np.asarray(((points * side)[:, axes] >= -_SAME_PLACE).all(axis=1))


def mirror_groups(mesh: Snapshot, axes: Mask) -> dict[Signs, Ints]:
    """The vertices that move, by the mirror image of the turn that each makes.

    The partners of the `leading` ones follow, selected or not.
    """
    if not axes.any():
        return {UNMIRRORED: np.flatnonzero(mesh.selected)}
    free, groups = mesh.selected.copy(), {}
    points = mesh.points.take(np.flatnonzero(free), axis=0)
    leaders = points[leading(points, axes)]
    for signs in itertools.product(*[(1, -1) if mirrored else (1,) for mirrored in axes]):
        if signs != UNMIRRORED:
            off_plane = ~on_mirror_planes(leaders, np.less(signs, 0)).any(axis=1)
            groups[signs] = _shown_at(mesh, leaders[off_plane] * signs)
            free[groups[signs]] = False
    return {UNMIRRORED: np.flatnonzero(free), **groups}


def _shown_at(mesh: Snapshot, places: Floats) -> Ints:
    rows = candidates_near(mesh.points, places, _SAME_PLACE)
    rows = rows[~mesh.hidden[rows]]
    found = nearest_matches(mesh.points.take(rows, axis=0), places, _SAME_PLACE)
    return rows[np.bincount(found, minlength=len(rows)) > 0]
