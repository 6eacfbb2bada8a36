"""Where the part lies that a hinge carries. The hinge itself is on the axis, and does not tell."""

from typing import Any

import numpy as np
from bpy.types import Object

from ...geometry.arrays import Floats, as_float64, transform_points
from ...geometry.sampling import subsample
from ..access.hinges import HingeRef, hinge_above, hinges_carrying
from ..access.relations import rig_of_part


def carried_center(hinge: HingeRef) -> Floats | None:
    """Return the (3,) world-space center of a hinge's own part, or None if it carries nothing.

    What hangs on further hinges counts only if nothing hangs on this one directly.
    """
    own: list[Floats] = []
    beyond: list[Floats] = []
    for obj in subsample(hinge.obj.children_recursive):
        for carrier, points in _points_by_hinge(obj):
            if carrier == hinge:
                own.append(points)
            elif carrier is not None and hinge in hinges_carrying(carrier):
                beyond.append(points)
    if not own and not beyond:
        return None
    return as_float64(np.concatenate(own or beyond).mean(axis=0))


def _points_by_hinge(obj: Object) -> list[tuple[HingeRef | None, Floats]]:
    """Return (n, 3) world-space samples of an object's shape, by the hinge that they hang on."""
    if obj.type in ("EMPTY", "ARMATURE"):
        return []
    world = as_float64(obj.matrix_world)
    rig: Any = rig_of_part(obj)
    if rig is None:
        return [(hinge_above(obj), transform_points(world, as_float64(obj.bound_box)))]

    rig_world = as_float64(rig.matrix_world)
    rest_in_rig = np.linalg.pinv(rig_world) @ world
    samples = []
    for name, points in _points_by_group(obj).items():
        bone = rig.pose.bones.get(name)
        if bone is not None:
            pose = as_float64(bone.matrix @ bone.bone.matrix_local.inverted_safe())
            posed = transform_points(rig_world @ pose @ rest_in_rig, as_float64(points))
            samples.append((hinge_above(rig, name), posed))
    return samples


def _points_by_group(obj: Any) -> dict[str, list[tuple[float, ...]]]:
    """Return the local positions of a sample of a mesh's vertices, by their vertex groups."""
    vertices = obj.data.vertices
    names = dict(enumerate(obj.vertex_groups.keys()))
    points: dict[str, list[tuple[float, ...]]] = {}
    for index in subsample(range(len(vertices))):
        vertex = vertices[index]
        for member in vertex.groups:
            if member.weight and member.group in names:
                points.setdefault(names[member.group], []).append(vertex.co[:])
    return points
