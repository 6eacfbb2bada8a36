"""Bend a sheet, or fold a whole net."""

from collections.abc import Iterable, Mapping

from bpy.types import Object

from ..core import Rotation
from ..core.checks import finite_vector
from ..geometry.arrays import as_float64
from ..scene.access.mesh import fold_marks, meshes
from ..scene.building.rigs import nets
from ..scene.building.sheets.bender import BendSettings
from ..scene.building.sheets.bending import Bending
from ._context import all_updated, context, issue_warnings, updated


def bend(
    obj: Object,
    turn: Rotation,
    toward: Iterable[float],
    radius: float = 0,
    segments: int = 8,
    k_factor: float = 0.5,
) -> float:
    """Bend a mesh around a radius, as a press brake bends sheet metal.

    The mesh is changed in place, and gets new edge loops along the bend. In Edit Mode only the
    selected faces bend. Lengths and directions are in world space.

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
        AxisRotateError: An argument is out of range, or nothing of the mesh lies at the line. In
            Edit Mode, also if no face is selected, or the active shape key is not the Basis.

    Warns:
        UserWarning: The bend was made, but may not be what was meant, as when it runs off the end
            of the mesh, or the line passes beside the mesh.

    Example:
        >>> line = api.Axis(direction=(0, -1, 0), origin=(-0.9, 0, 1))
        >>> turn = api.Rotation.from_degrees(line, 45)
        >>> allowance = api.bend(bpy.data.objects["Cube"], turn, toward=(1, 0, 0), radius=0.5)
        >>> print(round(allowance, 3))
        1.178
    """
    direction = as_float64(finite_vector(toward, "direction"))
    settings = BendSettings(direction, radius, segments, k_factor)
    bending = Bending(updated(obj), settings)
    issue_warnings(bending.turn(turn))
    return bending.allowance


def mark_fold(obj: Object, edges: Iterable[int], angle: float, step: int = 1) -> None:
    """Mark edges as creases, by storing a fold angle and a step on them. Nothing moves.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        edges: The indices of the edges.
        angle: How far they fold from flat, in radians within ±2π. A positive angle folds toward
            the faces' normal, and 0 removes the marks.
        step: When they fold, from 1 to 10,000. `fold_net` folds lower steps first.

    Raises:
        AxisRotateError: An argument is out of range, the mesh is linked from a library, or another
            attribute has the name that the marks need.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> api.mark_fold(cube, edges=[0, 3], angle=1.5)
        >>> api.marked_folds(cube)
        {0: 1.5, 3: 1.5}
    """
    mesh = meshes.mesh_of(obj)
    edge_count = len(meshes.edit_bmesh(mesh).edges if mesh.is_editmode else mesh.edges)
    indices = meshes.checked_indices(edges, edge_count, "edge", obj).tolist()
    fold_marks.check_markable(obj, angle, step)
    fold_marks.write_marks(obj, indices, angle, step)


def marked_folds(obj: Object) -> dict[int, float]:
    """Read the angles that `mark_fold` has stored on a mesh.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.

    Returns:
        The angle in radians of each marked edge by its index, as `fold_net` takes them.

    Raises:
        AxisRotateError: The object is no mesh.
    """
    marks = fold_marks.read_marks(meshes.mesh_of(obj))
    return {edge: mark.angle for edge, mark in marks.items()}


def fold_net(obj: Object, creases: Mapping[int, float], frames: int = 24) -> Object:
    """Rig and animate a flat sheet so that it folds along its creases.

    Each panel gets a bone, and the armature's "Fold" property drives them all, from 0 for flat to
    1 for folded. The active face stays still. Calling this again rebuilds the rig.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        creases: The angle in radians of each crease, by its edge's index. A positive angle folds
            toward the faces' normal. Edges marked with `mark_fold` fold in their steps.
        frames: The length of the animation from the current frame, from 1 to 100,000.

    Returns:
        The armature object.

    Raises:
        AxisRotateError: An argument is out of range, the creases are too many, none lies between
            two faces, or one joins more than two faces or faces whose normals disagree. Also if
            the mesh cannot be rigged, as when another armature deforms it.

    Warns:
        UserWarning: The rig was made, but the sheet will not fold quite as given, as when a crease
            lies on the rim. If the angles disagree and leave a gap, its edges are selected.

    Example:
        >>> _ = bpy.ops.mesh.primitive_grid_add(x_subdivisions=2, y_subdivisions=1)
        >>> sheet = bpy.context.object
        >>> left, right = sheet.data.polygons
        >>> (shared,) = set(left.edge_keys) & set(right.edge_keys)
        >>> crease = sheet.data.edge_keys.index(shared)
        >>> api.fold_net(sheet, {crease: math.pi / 2}, frames=24).type
        'ARMATURE'
    """
    all_updated([obj])
    folded = nets.fold_net(obj, creases, frames, context().scene, context().view_layer)
    issue_warnings(folded.warnings)
    return folded.rig
