"""Bend a sheet, a bar or a pipe."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Rotation
from ..core.checks import finite_vector
from ..geometry.arrays import as_float64
from ..scene.building.sheets.bender import BendSettings
from ..scene.building.sheets.bending import Bending
from ._context import context, issue_warnings, updated


def bend(
    obj: Object,
    turn: Rotation,
    toward: Iterable[float],
    radius: float = 0,
    segments: int = 8,
    k_factor: float = 0.5,
) -> float:
    """Bend a mesh around a radius, as a press brake bends sheet metal.

    The section that the line lies on bends, whatever is attached beyond it goes along rigidly, and
    the rest stays. Loose parts beyond the line, such as letters, bend too. The mesh is changed in
    place, and gets new edge loops along the bend. In Edit Mode only the selected faces bend.
    Lengths and directions are in world space.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        turn: Its axis is the line where the bend starts, and its angle is the bend angle.
        toward: A vector (x, y, z) from that line into the side that should move.
        radius: The inside radius. With 0, a sheet without thickness gets a sharp crease.
        segments: The number of flat strips that form the arc, from 1 to 1,000.
        k_factor: Where the layer lies that keeps its length, from 0 inside to 1 outside.

    Returns:
        The bend allowance, which is the flat length that the bend uses up:
        angle in radians * (radius + k_factor * thickness).

    Raises:
        AxisRotateError: An argument is out of range, nothing of the mesh lies at the line, a vertex
            is not a number, or a net or a bone hinge has folded the mesh. In Edit Mode,
            also if no face is selected, or the active shape key is not the Basis.

    Warns:
        UserWarning: The bend was made, but may not be what was meant: it runs off the end of the
            mesh or into it, has too few segments, or leaves children or bones behind, or the line
            passes beside the mesh.

    Example:
        >>> line = api.Axis(direction=(0, -1, 0), origin=(-0.9, 0, 1))
        >>> turn = api.Rotation.from_degrees(line, 45)
        >>> allowance = api.bend(bpy.data.objects["Cube"], turn, toward=(1, 0, 0), radius=0.5)
        >>> print(round(allowance, 3))
        1.178
    """
    direction = as_float64(finite_vector(toward, "direction"))
    settings = BendSettings(direction, radius, segments, k_factor)
    if updated(obj).modifiers:
        context().view_layer.update()  # An armature's pose may have changed.
    bending = Bending(obj, settings)
    issue_warnings(bending.turn(turn))
    return bending.allowance
