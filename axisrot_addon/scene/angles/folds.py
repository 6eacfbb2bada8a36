"""The dihedral angle at a hinge, between the selected flap and the face that it is joined to."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from bmesh.types import BMEdge, BMFace
from bpy.types import Object

from ...core import Axis, AxisRotateError, Rotation
from ...core.checks import finite_number
from ...core.notation import degrees
from ...geometry.arrays import Floats, distances_to_axis, lengths, normalize, transform_points
from ...geometry.tolerances import ANGLE_ROUNDING
from ..access.mesh import meshes
from ..access.mesh.topology import edge_in_winding_order
from ..access.mesh_selection import MeshSelection
from ..access.placement import world_matrix
from ..axes import direct
from ..axes.derived import FaceSide, border_of

_QUARTER_TURN = math.pi / 2

# Radians. Float32 coordinates put a measured angle off by about this, which must not keep a
# quarter turn from being exact.
_QUARTER_TURN_SNAP = 2e-7

# Radians. A flap that lies shut on its base measures 0, and must not round to a full turn.
_SHUT_ANGLE = 1e-6

# How far a hinge edge may be from the axis, as a share of its length. Axes may be typed by hand.
_HINGE_TOLERANCE = 1e-3


class Fold(NamedTuple):
    """A flap's hinge, and how far the flap is folded."""

    axis: Axis
    angle: float  # Radians, measured on the side of the flap's normal: 0 is shut, and π is flat.
    closing_sign: int  # The sign of a rotation around the axis that makes the angle smaller.

    def turn_to(self, angle: float) -> Rotation:
        """Return the rotation of the flap that makes the faces meet at an angle, in radians."""
        if not 0 <= finite_number(angle, "angle") <= math.tau + ANGLE_ROUNDING:
            raise AxisRotateError(
                f"Two faces cannot meet at {degrees(angle)}. Give an angle from 0° to 360°"
            )
        difference = self.angle - angle
        snapped = round(difference / _QUARTER_TURN) * _QUARTER_TURN
        if abs(difference - snapped) < _QUARTER_TURN_SNAP:
            difference = snapped
        return Rotation(self.axis, self.closing_sign * difference)


def measure_fold(selections: Sequence[MeshSelection], axis: Axis) -> Fold:
    """Measure the angle between a selected and an unselected face that meet on an axis."""
    obj, flap_side, base_side = _longest_hinge_edge(selections, axis)
    lifting_direction, into_flap = _edge_frame(obj, *flap_side)
    _, into_base = _edge_frame(obj, *base_side)

    sine = lifting_direction @ np.cross(into_flap, into_base)
    cosine = into_flap @ into_base
    angle = math.atan2(sine, cosine)
    angle = 0.0 if abs(angle) < _SHUT_ANGLE else angle % math.tau
    closing_sign = 1 if lifting_direction @ axis.direction > 0 else -1
    return Fold(axis, angle, closing_sign)


def _longest_hinge_edge(
    selections: Sequence[MeshSelection], axis: Axis
) -> tuple[Object, FaceSide, FaceSide]:
    """Find the longest edge on the axis that has a selected face and an unselected one.

    Returns:
        Its object, the selected face with its edge there, and the unselected face with its own.
    """
    candidates = []
    for selection in selections:
        border = border_of(selection)
        edges = [edge for (_, edge), _ in border]
        local_ends = meshes.coordinates(vert for edge in edges for vert in edge.verts)
        ends = transform_points(world_matrix(selection.obj), local_ends).reshape(-1, 2, 3)
        edge_lengths = lengths(ends[:, 1] - ends[:, 0])
        is_hinge = distances_to_axis(axis, ends).max(axis=1) < _HINGE_TOLERANCE * edge_lengths
        for row in np.flatnonzero(is_hinge):
            candidates.append((edge_lengths[row], selection.obj, border[row]))
    if not candidates:
        raise AxisRotateError(
            "No selected face meets an unselected one on the axis. "
            "Select the flap's faces, and use its hinge edge or Border as the axis"
        )
    _, obj, (flap_side, base_side) = max(candidates, key=lambda candidate: candidate[0])
    return obj, flap_side, base_side


def _edge_frame(obj: Object, face: BMFace, edge: BMEdge) -> tuple[Floats, Floats]:
    """Return two world-space unit vectors at an edge of a face.

    The first runs along the edge, so that a positive angle around it lifts the face toward its
    normal. The second points from the edge into the face.
    """
    ends = meshes.coordinates(edge_in_winding_order(face, edge))
    along_edge = np.array(direct.segment_axis(obj, ends, (), lifts_face=True).direction)
    normal = direct.face_normal_axis(obj, face).direction
    return along_edge, normalize(np.cross(normal, along_edge))
