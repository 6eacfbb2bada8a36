"""The axis of an edge, a rim, a face or a bone that was pointed at in the viewport."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from bpy.types import Depsgraph, Object

from ...core import Axis, AxisRotateError
from ...geometry.arrays import Floats, Ints, area_vectors, as_float64, lengths, transform_points
from ...geometry.mesh_arrays import MeshInstance
from ...geometry.picking.features import Feature, Picker
from ...geometry.picking.screen import nearest_on_segments
from ...geometry.picking.visibility import Hit, VisibilityQuery
from ..access import visible
from ..access.armatures import is_hinge_bone, is_selected_in_pose, is_visible_in_pose
from ..access.caches import GeometryWatch
from ..access.hinges import HingeRef
from ..access.mesh import meshes
from ..access.mesh.deferred import DeferredReader
from ..access.placement import world_matrix
from . import direct
from .anchored_axis import AnchoredAxis, canonical_direction

# One edge's middle, computed twice from the same coordinates, differs only by float64 rounding.
_SAME_MIDDLE_RELATIVE = 1e-12
_SAME_MIDDLE_ABSOLUTE = 1e-9


def build_picker(
    depsgraph: Depsgraph, wanted: Callable[[Object], bool], watch: GeometryWatch | None = None
) -> Picker:
    """Return a picker for the wanted objects as they are drawn, with their subdivision cages.

    It reads a mesh when the pointer comes near. With a `watch`, it refuses one that has changed.
    """
    reader = DeferredReader(depsgraph, watch)
    instances = visible.visible_instances(depsgraph, wanted, reader=reader)
    return Picker(list(visible.with_cages(instances, reader)))


def feature_axis(feature: Feature) -> Axis:
    """Return the axis along a picked straight edge, or through a picked round rim.

    An edge of the original mesh gets the same sign as from `direct.edge_axis`, so that a positive
    angle lifts its selected face. Anything else points in its canonical direction.
    """
    instance = feature.instance
    direction = np.array(canonical_direction(feature.direction))
    if feature.edges is None:
        return AnchoredAxis(direction, feature.origin, instance.owner)

    original = _original_edge_axis(instance, feature.edges)
    if original is not None and direction @ original.direction < 0:
        direction = -direction
    direction += 0.0  # Adding zero clears a -0.0.
    vertices = instance.shape.edges[feature.edges[0]]
    return AnchoredAxis(direction, feature.origin, instance.owner, vertices.tolist())


def _original_edge_axis(instance: MeshInstance, edge_indices: Ints) -> Axis | None:
    """Return the axis of a picked edge as the original mesh has it, if that mesh has it.

    Args:
        instance: The mesh as it is drawn, after its modifiers.
        edge_indices: (2,) its indices of the picked edge, and of an edge in the same place.
    """
    if instance.is_instance or instance.owner.type != "MESH":
        return None
    mesh = meshes.mesh_of(instance.owner)
    edge_count = len(meshes.edit_bmesh(mesh).edges if mesh.is_editmode else mesh.edges)
    edge_index, other_index = edge_indices.tolist()
    coincident = [other_index] if other_index < edge_count else []

    # Modifiers renumber the edges, so the index may be that of no edge, or of another one.
    try:
        axis = direct.edge_axis(instance.owner, edge_index, coincident)
    except AxisRotateError:
        return None
    middle = instance.points(instance.shape.edges[edge_index]).mean(axis=0)
    is_same_edge = np.allclose(
        axis.origin, middle, rtol=_SAME_MIDDLE_RELATIVE, atol=_SAME_MIDDLE_ABSOLUTE
    )
    return axis if is_same_edge else None


def face_axis(picker: Picker, hit: Hit) -> tuple[Axis, Floats]:
    """Return a picked face's normal, and its outline as (n, 2, 3) world-space segments.

    A triangle is taken for part of a triangulated face, with all that lie flat with it.
    """
    instance = hit.instance
    corners = instance.points(instance.shape.face_vertices(hit.element))
    is_mirrored = np.linalg.det(instance.matrix) < 0
    counterclockwise = corners[::-1] if is_mirrored else corners
    normal = direct.polygon_axis(instance.owner, np.eye(4), counterclockwise)
    if len(corners) > 3:
        next_corners = np.roll(corners, -1, axis=0)
        return normal, np.stack([corners, next_corners], axis=1)

    triangles, outline = picker.flat_region(hit)
    areas = lengths(area_vectors(triangles))
    centroid = np.average(triangles.mean(axis=1), axis=0, weights=areas)
    return AnchoredAxis(normal.direction, centroid, instance.owner), outline


def hinge_axis(hinge: HingeRef) -> Axis:
    """Return a hinge's axis, anchored to its object."""
    axis = hinge.read_axis()
    return AnchoredAxis(axis.direction, axis.origin, hinge.obj)


class PickedBone(NamedTuple):
    """A pose bone under the pointer."""

    obj: Object  # Its armature object.
    name: str
    ends: Floats  # (2, 3): its head and its tail, in world space.
    is_hidden: bool  # Whether a mesh is in front of it.

    def axis(self) -> Axis:
        """Return the axis that it usually turns around: Y of a hinge bone, and X of any other."""
        hinge = HingeRef(self.obj, self.name)
        if is_hinge_bone(hinge.owner):
            return hinge_axis(hinge)
        return direct.bone_axis(self.obj, self.name)


def bone_at(
    visibility: VisibilityQuery, objects: Sequence[Object], pixel: Floats, reach: float
) -> PickedBone | None:
    """Return the pose bone that is nearest to a pixel on screen, if any is within reach.

    Args:
        visibility: The view, and the meshes that may hide a bone.
        objects: Of these, the armatures in Pose Mode are searched.
        pixel: (2,) the pointer's position in the region.
        reach: The greatest distance, in pixels. A selected bone counts as nearer by half of
            this, so that it wins where bones meet.
    """
    view = visibility.view
    candidates = []
    for obj in objects:
        if obj.mode != "POSE":
            continue
        assert obj.pose is not None
        bones = list(filter(is_visible_in_pose, obj.pose.bones))
        local_ends = as_float64([(bone.head, bone.tail) for bone in bones]).reshape(-1, 3)
        ends = transform_points(world_matrix(obj), local_ends).reshape(-1, 2, 3)
        clipped, bone_indices = view.clip_segments(ends)  # Leaves out what is behind the viewer.
        nearest_points = nearest_on_segments(view, clipped, pixel)
        distances = lengths(view.pixels(nearest_points) - pixel)
        for row in np.flatnonzero(distances <= reach):
            index = bone_indices[row]
            bone = bones[index]
            is_hidden = not obj.show_in_front and visibility.is_covered(nearest_points[row])
            bonus = reach / 2 if is_selected_in_pose(bone) else 0
            cost = distances[row] - bonus
            candidates.append((cost, PickedBone(obj, bone.name, ends[index], is_hidden)))
    if not candidates:
        return None
    _, nearest = min(candidates, key=lambda candidate: candidate[0])
    return nearest
