"""Splitting a mesh into the flap that turns rigidly, and the rest that stays."""

import numpy as np
from bpy.types import Object

from ...core import Axis
from ...geometry.arrays import Floats, Mask, distances_to_axis, is_on_axis, lengths
from ...geometry.mesh_arrays import MeshArrays, MeshInstance, TriangleSoup, as_primitives
from ..access import visible
from ..access.placement import world_matrix

# A vertex follows a bone, or stays, if it misses that by less than this share of a full move.
# Any other has blended weights, or is pulled along by a later modifier.
_MAX_SLIP = 0.02


def split_edited_mesh(obj: Object, axis: Axis) -> tuple[TriangleSoup, TriangleSoup]:
    """Return what turns rigidly of a mesh in Edit Mode, and what stays."""
    shape = visible.base_mesh_arrays(obj)
    points = MeshInstance(shape, world_matrix(obj)).soup.points
    is_selected = shape.selected
    assert is_selected is not None

    radii = distances_to_axis(axis, points)
    off_axis = ~is_on_axis(radii, radii[is_selected].max(initial=0))
    return _split(shape, points, is_selected, is_selected & off_axis, ~is_selected & off_axis)


def split_posed_mesh(
    instance: MeshInstance, axis: Axis, probed: Floats, carried: Floats
) -> tuple[TriangleSoup, TriangleSoup]:
    """Return what turns rigidly with a bone of an evaluated mesh, and what stays.

    Args:
        probed: (n, 3) world-space places of the vertices after a trial turn of the bone.
        carried: (n, 3) where that turn would have taken them if all hung on the bone.
    """
    points = instance.soup.points
    radii = distances_to_axis(axis, points)
    on_axis = is_on_axis(radii, radii.max(initial=0))
    max_slips = _MAX_SLIP * lengths(carried - points)
    follows = on_axis | (lengths(probed - carried) <= max_slips)
    stays = on_axis | (lengths(probed - points) <= max_slips)
    return _split(instance.shape, points, follows, ~stays, ~follows)


def _split(
    shape: MeshArrays, points: Floats, follows: Mask, is_moving: Mask, is_behind: Mask
) -> tuple[TriangleSoup, TriangleSoup]:
    """Return the flap and the rest. A face that stretches is in neither.

    Args:
        points: (n, 3) vertices in world space.
        follows: Which vertices make the whole turn, including those on the axis.
        is_moving: Which leave their place. One on the axis does not.
        is_behind: Which fall behind the turn. One on the axis does not.
    """
    has_moving = _faces_with_any(shape, is_moving)
    rigid = shape.primitives[has_moving & ~_faces_with_any(shape, is_behind)]

    # Moving vertices whose faces all stretch can still hit something, as can their edges.
    is_left_over = is_moving & follows
    is_left_over[rigid] = False
    is_left_over_edge = follows[shape.edges].all(axis=1) & is_left_over[shape.edges].any(axis=1)
    turning = as_primitives(rigid, shape.edges[is_left_over_edge], np.flatnonzero(is_left_over))

    flap = TriangleSoup(points, turning).subset(np.arange(len(turning)))  # Drops unused points.
    rest = TriangleSoup(points, shape.primitives[~has_moving])
    return flap, rest


def _faces_with_any(shape: MeshArrays, vertex_mask: Mask) -> Mask:
    """Tell for each primitive (triangle, loose edge or loose vertex) if it has a masked vertex.

    A triangle answers for its whole face, which stretches even if that one triangle does not.
    """
    loose_count = len(shape.primitives) - len(shape.triangles)
    loose_ids = -1 - np.arange(loose_count)  # Each is a face of its own.
    face_ids = np.append(shape.triangle_faces, loose_ids)
    has_masked_vertex = vertex_mask[shape.primitives].any(axis=1)
    return np.isin(face_ids, face_ids[has_masked_vertex])
