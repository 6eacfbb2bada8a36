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
    """Bend a mesh from the axis on, and return the flat length that the bend uses up.

    `toward` is the direction in which the part runs on from the axis, and `radius` is that of
    the inside. In Edit Mode only the selected faces bend.
    """
    settings = BendSettings(
        as_float64(finite_vector(toward, "direction")), radius, segments, k_factor
    )
    bending = Bending(updated(obj), settings)
    issue_warnings(bending.turn(turn))
    return bending.allowance


def mark_fold(obj: Object, edges: Iterable[int], angle: float, step: int = 1) -> None:
    """Store a fold's angle and step on some edges. An angle of 0 takes the marks off."""
    mesh = meshes.mesh_of(obj)
    count = len(meshes.edit_bmesh(mesh).edges if mesh.is_editmode else mesh.edges)
    indices = meshes.checked_indices(edges, count, "edge", obj).tolist()
    fold_marks.check_markable(obj, angle, step)
    fold_marks.write_marks(obj, indices, angle, step)


def marked_folds(obj: Object) -> dict[int, float]:
    """The angle of each marked edge, as `fold_net` takes them."""
    return {edge: mark.angle for edge, mark in fold_marks.read_marks(meshes.mesh_of(obj)).items()}


def fold_net(obj: Object, creases: Mapping[int, float], frames: int = 24) -> Object:
    """Rig a sheet to fold in so many frames from the current one, and return the armature.

    `creases` gives an angle for each edge index, where a positive one folds toward the faces'
    normal. Those that are marked fold in their steps. The active face stays still.
    """
    all_updated([obj])
    folded = nets.fold_net(obj, creases, frames, context().scene, context().view_layer)
    issue_warnings(folded.warnings)
    return folded.rig
