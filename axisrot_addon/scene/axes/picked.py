"""The axis of what was picked in the view."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Depsgraph, Object

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, area_vectors, as_float64, lengths, transform_points
from ...geometry.picking.features import Feature, Picker
from ...geometry.picking.screen import nearest_on_segments
from ...geometry.picking.visibility import Hit, VisibilityQuery
from ..access import visible
from ..access.armatures import is_selected_in_pose, is_shown_in_pose
from ..access.mesh import meshes
from ..access.placement import world_matrix
from . import direct
from .anchored_axis import AnchoredAxis, canonical_direction


def picker_of(depsgraph: Depsgraph, wanted: Callable[[Object], bool]) -> Picker:
    return Picker(list(visible.with_cages(visible.visible_instances(depsgraph, wanted))))


def feature_axis(feature: Feature) -> Axis:
    """One of the mesh's own edges follows the rule for its sign."""
    instance, direction = feature.instance, np.array(canonical_direction(feature.direction))
    if feature.edges is None:
        return AnchoredAxis(direction, feature.origin, instance.owner)
    vertices = instance.shape.edges[feature.edges[0]]
    if not instance.is_instance and instance.owner.type == "MESH":
        mesh = meshes.mesh_of(instance.owner)
        edges = meshes.edit_bmesh(mesh).edges if mesh.is_editmode else mesh.edges
        with suppress(AxisRotateError):  # Under modifiers, an index may be any other edge.
            first, second = feature.edges.tolist()
            own = direct.edge_axis(instance.owner, first, [second] if second < len(edges) else [])
            if np.allclose(
                own.origin, instance.points(vertices).mean(axis=0), rtol=1e-12, atol=1e-9
            ):
                direction *= np.sign(direction @ own.direction) or 1
    return AnchoredAxis(direction + 0.0, feature.origin, instance.owner, vertices.tolist())


def face_axis(picker: Picker, hit: Hit) -> tuple[Axis, Floats]:
    """The normal of a face, and its outline. A triangle counts with those that lie flat with it."""
    corners = hit.instance.points(hit.instance.shape.face_vertices(hit.element))
    outward = corners[::-1] if np.linalg.det(hit.instance.matrix) < 0 else corners
    axis = direct.polygon_axis(hit.instance.owner, np.eye(4), outward)
    if len(corners) > 3:
        return axis, np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    triangles, outline = picker.flat(hit)
    center = np.average(triangles.mean(axis=1), 0, lengths(area_vectors(triangles)))
    return AnchoredAxis(axis.direction, center, hit.instance.owner), outline


class SeenBone(NamedTuple):
    obj: Object
    name: str
    ends: Floats
    is_hidden: bool  # by a mesh in front of it


def bone_at(
    sight: VisibilityQuery, objects: Sequence[Any], pixel: Floats, reach: float
) -> SeenBone | None:
    """The nearest bone of those being posed. Where bones meet, a selected one is taken."""
    found = []
    for obj in (each for each in objects if each.mode == "POSE"):
        bones = list(filter(is_shown_in_pose, obj.pose.bones))
        local = as_float64([(bone.head, bone.tail) for bone in bones]).reshape(-1, 3)
        ends = transform_points(world_matrix(obj), local).reshape(-1, 2, 3)
        shown, rows = sight.view.cut(ends)
        points = nearest_on_segments(sight.view, shown, pixel)
        gaps = lengths(sight.view.pixels(points) - pixel)
        for at in np.flatnonzero(gaps <= reach):
            bone = bones[rows[at]]
            is_hidden = not obj.show_in_front and sight.is_covered(points[at])
            cost = gaps[at] - reach / 2 * is_selected_in_pose(bone)
            found.append((cost, SeenBone(obj, bone.name, ends[rows[at]], is_hidden)))
    return min(found, key=lambda pair: pair[0])[1] if found else None
