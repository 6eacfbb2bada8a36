"""What an operator remembers for the redo panel and for Repeat Last (Shift R).

Both run the operator again with nothing but its properties, so the memory is text in hidden ones.
"""

import json
from typing import NamedTuple

import bpy
import numpy as np

from ...core import Axis
from ...core.vectors import Vector
from ...geometry.arrays import as_float64
from ...geometry.sampling import subsample
from ...scene.access.blender_types import Context
from ...scene.access.mesh.meshes import mesh_of
from ...scene.access.mesh.selection import sample_selected_vertices
from ...scene.axes.anchored_axis import AnchoredAxis, as_anchored
from .from_context import chosen_objects


class AxisRequest(NamedTuple):
    """The operator's properties that say where to look for the axis."""

    source: str
    local_axis: str
    guess: int


class LastAxis(NamedTuple):
    """The axis that an operator used last, in world space.

    The visible Origin and Direction cannot hold it: they have single precision, and no owner.
    """

    request: AxisRequest  # what it was the answer to
    direction: Vector
    origin: Vector
    owner_uid: int  # the `session_uid` of the object that it was found on, or 0
    vertices: tuple[int, ...]  # the indices of that object's vertices that it runs through

    @classmethod
    def from_axis(cls, axis: Axis, request: AxisRequest) -> "LastAxis":
        anchored = as_anchored(axis)
        owner_uid = anchored.owner.session_uid if anchored.owner else 0
        return cls(request, axis.direction, axis.origin, owner_uid, anchored.vertices)

    def to_axis(self) -> AnchoredAxis:
        """Return the axis, without an owner if that object is gone."""
        owners = (obj for obj in bpy.data.objects if obj.session_uid == self.owner_uid)
        return AnchoredAxis(self.direction, self.origin, next(owners, None), self.vertices)

    @classmethod
    def from_json(cls, text: str) -> "LastAxis":
        request, direction, origin, owner_uid, vertices = json.loads(text)
        return cls(
            AxisRequest(*request), tuple(direction), tuple(origin), owner_uid, tuple(vertices)
        )

    def to_json(self) -> str:
        return json.dumps(self)

    def rounds_to(self, direction: Vector, origin: Vector) -> bool:
        """Return whether these values of two properties are this axis in single precision."""
        rounded = np.array([self.direction, self.origin], dtype=np.float32)
        return np.array_equal(rounded, as_float64([direction, origin]))


def selection_fingerprint(context: Context) -> str:
    """Return a short text that changes with the selection.

    It hashes counts and samples, so that it takes no longer on a large mesh.
    """
    bones = context.selected_pose_bones or context.selected_editable_bones or []
    objects = chosen_objects(context)
    facts: list[object] = [context.mode, len(objects), len(bones)]
    facts += [obj.name for obj in subsample(objects)]
    facts += [bone.name for bone in subsample(bones)]
    if context.mode == "EDIT_MESH":
        for obj in objects:
            mesh = mesh_of(obj)
            facts += [mesh.total_vert_sel, mesh.total_edge_sel, mesh.total_face_sel]
            facts += [vert.co.to_tuple() for vert in sample_selected_vertices(mesh)]
    return str(hash(tuple(facts)))
