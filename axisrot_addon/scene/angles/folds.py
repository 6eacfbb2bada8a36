"""The angle between the moving and the fixed face at a hinge."""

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
from ..access.mesh import meshes
from ..access.mesh.topology import edge_in_winding_order
from ..access.placement import world_matrix
from ..access.selection_context import MeshSelection
from ..axes import direct
from ..axes.derived import border_of


class Fold(NamedTuple):
    axis: Axis
    angle: float  # on the side that the moving face's normal is on: π is flat
    closing: int  # the sign of a turn around the axis that makes the angle smaller

    def turn_to(self, angle: float) -> Rotation:
        if not 0 <= finite_number(angle, "angle") <= math.tau + 1e-6:
            raise AxisRotateError(
                f"Two faces cannot meet at {degrees(angle)}. Give an angle from 0° to 360°"
            )
        difference = self.angle - angle
        # Rounded coordinates must not keep a quarter turn from being exact.
        quarters = round(difference / (math.pi / 2)) * (math.pi / 2)
        exact = quarters if abs(difference - quarters) < 2e-7 else difference
        return Rotation(self.axis, self.closing * exact)


def fold_at(parts: Sequence[MeshSelection], axis: Axis) -> Fold:
    """Measured at the longest edge on the axis between a chosen face and another."""
    hinges = []
    for part in parts:
        border = border_of(part)
        local = meshes.coordinates(vert for (_, edge), _ in border for vert in edge.verts)
        ends = transform_points(world_matrix(part.obj), local).reshape(-1, 2, 3)
        spans = lengths(ends[:, 1] - ends[:, 0])
        on_axis = distances_to_axis(axis, ends).max(axis=1) < 1e-3 * spans
        hinges += [(spans[row], part.obj, border[row]) for row in np.flatnonzero(on_axis)]
    if not hinges:
        raise AxisRotateError(
            "No selected face meets an unselected one on the axis. "
            "Select the flap's faces, and use its hinge edge or Border as the axis"
        )
    _, obj, (moving, fixed) = max(hinges, key=lambda hinge: hinge[0])
    lifting, flap = _directions(obj, *moving)
    base = _directions(obj, *fixed)[1]
    angle = math.atan2(lifting @ np.cross(flap, base), flap @ base)
    angle = 0.0 if abs(angle) < 1e-6 else angle % math.tau
    return Fold(axis, angle, 1 if lifting @ axis.direction > 0 else -1)


def _directions(obj: Object, face: BMFace, edge: BMEdge) -> tuple[Floats, Floats]:
    """Along the edge, the way that lifts the face; and from the edge into the face."""
    ends = meshes.coordinates(edge_in_winding_order(face, edge))
    lifting = np.array(direct.hinge_axis(obj, ends, (), lifts=True).direction)
    return lifting, normalize(np.cross(direct.along_normal(obj, face).direction, lifting))
