"""Telling whether a net's marks have changed since its rig was built."""

import zlib
from typing import Any

import numpy as np
from bpy.types import Object

from ....core import Axis
from ....geometry.arrays import (
    as_float64,
    box_diagonal,
    distances_to_axis,
    is_on_axis,
    transform_points,
)
from ....geometry.tolerances import ANGLE_ROUNDING
from ....geometry.welding import weld
from ...access.armatures import NET_TAG
from ...access.caches import until_changed
from ...access.mesh import fold_marks, meshes
from ...access.mesh.fold_marks import FoldMark
from ...access.placement import world_matrix
from . import armature, net_slider

_CHECKSUM = "axisrot_fold_marks"  # A custom property of the rig.

# In Edit Mode the marks are read in a Python loop, and more edges would slow down each edit.
_MAX_EDIT_MODE_EDGES = 50_000


def quick_marks(obj: Object) -> dict[int, FoldMark] | None:
    """Return a mesh's marks by edge index, or None if reading them is too slow for a redraw."""
    mesh = meshes.mesh_of(obj)
    if mesh.is_editmode and len(meshes.edit_bmesh(mesh).edges) > _MAX_EDIT_MODE_EDGES:
        return None
    return fold_marks.read_marks(mesh)


def remember_marks(obj: Object, rig: Object) -> None:
    """Store on a rig the checksum of the marks that its mesh has now."""
    rig[_CHECKSUM] = _checksum(fold_marks.read_marks(meshes.mesh_of(obj)))


def has_outdated_marks(obj: Object) -> bool:
    """Tell whether an object is the mesh or the rig of a net that was built from other marks."""
    rig: Any = armature.rig_of(obj) if obj.type == "MESH" else obj
    if rig is None or rig.type != "ARMATURE" or NET_TAG not in rig:
        return False

    def compare() -> bool:
        sheets = armature.meshes_of(rig) if obj == rig else [obj]
        return any(_differs(sheet, rig) for sheet in sheets)

    return until_changed(("outdated marks", obj.session_uid, rig.get(_CHECKSUM)), compare)


def _differs(obj: Object, rig: Any) -> bool:
    marks = quick_marks(obj)
    if marks is None:
        return False
    if _CHECKSUM in rig:
        return bool(rig[_CHECKSUM] != _checksum(marks))
    is_marked = fold_marks.ANGLE in meshes.mesh_of(obj).attributes
    return is_marked and not _bones_match(obj, rig, list(marks.values()))


def _checksum(marks: dict[int, FoldMark]) -> str:
    rows = [(edge, mark.angle, mark.step) for edge, mark in marks.items()]
    return f"{zlib.crc32(np.array(rows, dtype='<f8').tobytes()):08x}"


def _bones_match(obj: Object, rig: Any, marks: list[FoldMark]) -> bool:
    """Tell whether each driven bone has a mark of its angle on its line, and each mark a bone.

    That is all that a rig without a checksum shows. A mark that meets another needs no bone, as a
    crease that closes a loop has none.
    """
    if not marks:
        return False
    mesh_to_rig = np.linalg.pinv(world_matrix(rig)) @ world_matrix(obj)
    ends = transform_points(mesh_to_rig, as_float64([mark.ends for mark in marks]).reshape(-1, 3))
    angles = as_float64([mark.angle for mark in marks])
    size = box_diagonal(ends)
    places = weld(ends)
    is_explained = (np.bincount(places)[places] > 1).reshape(-1, 2).any(axis=1)
    for name, driver in net_slider.angle_drivers(rig).items():
        bone = rig.data.bones[name]
        if NET_TAG not in bone or not net_slider.is_ours(driver, bone):
            continue
        axis = Axis.through(bone.head_local, bone.tail_local)
        on_line = is_on_axis(distances_to_axis(axis, ends), size).reshape(-1, 2).all(axis=1)
        has_angle = np.abs(angles - driver.keyframe_points[-1].co.y) < ANGLE_ROUNDING
        if not (on_line & has_angle).any():
            return False
        is_explained |= on_line
    return bool(is_explained.all())
