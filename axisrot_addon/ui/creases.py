"""The marked creases of the active mesh: valleys dashed and blue, mountains solid and red."""

from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ..geometry.arrays import Floats, Mask, as_float64, transform_points
from ..scene.access.blender_types import Context
from ..scene.access.caches import until_changed
from ..scene.access.mesh import meshes
from ..scene.access.placement import world_matrix
from ..scene.building.rigs import posing
from ..scene.building.rigs.armature import rig_of
from ..scene.building.rigs.net_marks import quick_marks
from .pen import Pen

_MAX_LABELS = 40  # More step numbers would hide the mesh.
_DASHES_PER_CREASE = 6
_LINE_WIDTH = 3  # pixels
_WHITE = (1, 1, 1)


class _Creases(NamedTuple):
    ends: Floats  # (n, 2, 3) in world space
    is_valley: Mask  # (n,)
    steps: list[int]  # for each crease, the step of the animation in which it folds


def draw_creases(pen: Pen, context: Context) -> None:
    """Draw the creases of the active mesh, if it is visible, and has no rig or is in Edit Mode."""
    obj = context.active_object
    if obj is None or obj.type != "MESH" or not obj.visible_get():
        return
    if obj.mode != "EDIT" and rig_of(obj):
        return  # The bones show its creases.
    creases = until_changed(("creases", obj.session_uid), lambda: _read_creases(obj))
    valleys = creases.ends[creases.is_valley]
    mountains = creases.ends[~creases.is_valley]
    colors = context.preferences.themes[0].user_interface
    with pen:
        pen.segments(_dashed(valleys), colors.axis_z[:3], width=_LINE_WIDTH)
        pen.segments(mountains, colors.axis_x[:3], width=_LINE_WIDTH)
        _draw_step_numbers(pen, creases)


def _dashed(segments: Floats) -> Floats:
    """Cut (n, 2, 3) segments into (m, 2, 3) dashes, with gaps of the same length between them."""
    fractions = np.linspace(0, 1, 2 * _DASHES_PER_CREASE)[:, None]
    starts = segments[:, :1]
    ends = segments[:, 1:]
    return (starts + fractions * (ends - starts)).reshape(-1, 2, 3)


def _draw_step_numbers(pen: Pen, creases: _Creases) -> None:
    """Write each crease's step at its midpoint, unless all fold in the same step."""
    if len(creases.steps) > _MAX_LABELS or len(set(creases.steps)) < 2:
        return
    for midpoint, step in zip(creases.ends.mean(axis=1), creases.steps):
        if pen.is_in_front(midpoint):
            pen.text(midpoint, midpoint, str(step), _WHITE)


def _read_creases(obj: Object) -> _Creases:
    """Return the marked creases of a mesh where they are drawn, or none if that would be slow."""
    marks_by_edge = quick_marks(obj) or {}
    marks = list(marks_by_edge.values())
    local_ends = as_float64([mark.ends for mark in marks]).reshape(-1, 3)
    if marks and obj.mode == "EDIT":
        edges = meshes.edit_bmesh(meshes.mesh_of(obj)).edges
        marked = meshes.elements(obj, edges, marks_by_edge, "edge")
        matrices = posing.shown_matrices(obj, [vert for edge in marked for vert in edge.verts])
        if matrices is not None:
            local_ends = posing.transform_each(matrices, local_ends)
    ends = transform_points(world_matrix(obj), local_ends).reshape(-1, 2, 3)
    is_valley = as_float64([mark.angle for mark in marks]) > 0
    return _Creases(ends, is_valley, [mark.step for mark in marks])
