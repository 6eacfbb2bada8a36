"""The marked creases of the active mesh: valleys dashed and blue, mountains solid and red."""

from typing import Any, NamedTuple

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

_MOST_EDGES, _MOST_LABELS = 50_000, 40
_DASHES = np.linspace(0, 1, 12).reshape(-1, 2, 1)


class _Creases(NamedTuple):
    ends: Floats
    is_valley: Mask
    steps: list[int]


def draw_creases(pen: Pen, context: Context) -> None:
    obj = context.active_object
    if obj is None or obj.type != "MESH" or not obj.visible_get():
        return
    if obj.mode != "EDIT" and rig_of(obj):
        return  # It may be folded, and the marks are where it lies flat.
    ends, is_valley, steps = until_changed(("creases", obj.session_uid), lambda: _read(obj))
    interface: Any = context.preferences.themes[0].user_interface
    start, end = ends[is_valley, None, None].transpose(3, 0, 1, 2, 4)
    dashes = (start + _DASHES * (end - start)).reshape(-1, 2, 3)
    with pen:
        pen.segments(dashes, interface.axis_z[:3], width=3)
        pen.segments(ends[~is_valley], interface.axis_x[:3], width=3)
        if len(steps) <= _MOST_LABELS and len(set(steps)) > 1:
            for middle, step in zip(ends.mean(axis=1), steps):
                if pen.view.depths(middle) > 0:
                    pen.text(middle, middle, str(step), (1, 1, 1))


def _read(obj: Object) -> _Creases:
    mesh = meshes.mesh_of(obj)
    is_slow = mesh.is_editmode and len(meshes.edit_bmesh(mesh).edges) > _MOST_EDGES
    marks = [] if is_slow else list(read_marks(mesh).values())
    ends = transform_points(
        world_matrix(obj), as_float64([mark.ends for mark in marks]).reshape(-1, 3)
    )
    is_valley = as_float64([mark.angle for mark in marks]) > 0
    return _Creases(ends.reshape(-1, 2, 3), is_valley, [mark.step for mark in marks])
