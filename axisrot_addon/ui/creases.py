"""The marked creases of the active mesh: valleys dashed and blue, mountains solid and red."""

from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ..geometry.arrays import Floats, Mask, as_float64, transform_points
from ..scene.access.blender_types import Context
from ..scene.access.caches import until_changed
from ..scene.access.mesh import meshes
from ..scene.access.mesh.fold_marks import read_marks
from ..scene.access.placement import world_matrix
from ..scene.building.rigs.armature import rig_of
from .pen import Pen

# In Edit Mode the marks are read in a Python loop, and more edges would slow down each edit.
_MAX_EDIT_MODE_EDGES = 50_000
_MAX_LABELS = 40  # More step numbers would hide the mesh.
_DASHES_PER_CREASE = 6
_LINE_WIDTH = 3  # pixels
_WHITE = (1, 1, 1)


class _Creases(NamedTuple):
    ends: Floats  # (n, 2, 3) in world space
    is_valley: Mask  # (n,)
    steps: list[int]  # for each crease, the step of the animation in which it folds


def draw_creases(pen: Pen, context: Context) -> None:
    """Draw the creases of the active object, if it is a visible mesh that lies flat."""
    obj = context.active_object
    if obj is None or obj.type != "MESH" or not obj.visible_get():
        return
    if obj.mode != "EDIT" and rig_of(obj):
        return  # It may be folded, and the marks are where it lies flat.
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
    """Return the marked creases of a mesh object, or none if reading them would be slow."""
    mesh = meshes.mesh_of(obj)
    is_slow = mesh.is_editmode and len(meshes.edit_bmesh(mesh).edges) > _MAX_EDIT_MODE_EDGES
    marks = [] if is_slow else list(read_marks(mesh).values())
    local_ends = as_float64([mark.ends for mark in marks]).reshape(-1, 3)
    ends = transform_points(world_matrix(obj), local_ends).reshape(-1, 2, 3)
    is_valley = as_float64([mark.angle for mark in marks]) > 0
    return _Creases(ends, is_valley, [mark.step for mark in marks])
